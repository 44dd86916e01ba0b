import type { QueuedSteps } from '../api/types.js';
import type { Entry } from '../journal/replica.js';
import type { WriteRecord } from '../records/format.js';

export type Steps = QueuedSteps<unknown, unknown>;

/** What orders writes. Those with equal numbers were made at once. */
export interface Place {
  readonly sequence: number;
  readonly id: string;
}

/** A write of the current account, with its place in the queue. */
export class Write implements Place {
  /** The record's, as it was when the write was last filed. */
  sequence: number;
  /** It may have reached the server, so nothing in its lanes may be sent ahead of it. */
  isStarted = false;
  /** The lanes in which later writes wait for it, and those in which it waits itself. */
  lanes: readonly string[] = [];
  ownLanes: readonly string[] = [];
  /** The refused write that it is or depends on, or `'lost'` if a write that it depends on is gone. */
  failedBy: Write | 'lost' | undefined;
  /** It is waiting out a backoff. */
  isResting = false;

  constructor(
    readonly entry: Entry,
    /** Missing if this release has no mutation of its name. */
    readonly steps: Steps | undefined,
  ) {
    this.sequence = entry.record.sequence;
  }

  get id(): string {
    return this.record.id;
  }

  /** This tab is making an attempt. */
  get isInFlight(): boolean {
    return this.entry.isSentHere;
  }

  /** It has been answered, and holds up no other. */
  get isOver(): boolean {
    return this.entry.isAnswered;
  }

  get record(): WriteRecord {
    return this.entry.record;
  }

  /** Whether it shows, and is on its way to the server. */
  get isActive(): boolean {
    return !!this.steps && !this.failedBy && !this.isOver;
  }
}

export function byPlace(a: Place, b: Place): number {
  return a.sequence - b.sequence || (a.id === b.id ? 0 : a.id < b.id ? -1 : 1);
}

export function byTurn(a: Write, b: Write): number {
  return Number(b.isStarted) - Number(a.isStarted) || byPlace(a, b);
}

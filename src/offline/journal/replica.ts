import type { Id } from '../../groups/index.js';
import type { Account, Replacement, WriteRecord } from '../records/format.js';
import { UNNUMBERED } from './scan.js';

/** How many ended writes are remembered, at least. */
const TOMBSTONES = 50_000;

/** What this tab knows of one write. */
export interface Entry {
  record: WriteRecord;
  /** Its key in the storage, once it has one. */
  cell: string | undefined;
  /** False while it lives in memory alone, as when the storage has refused it. */
  isStored: boolean;
  /** True until its place in the order is final and the other tabs know of it. It is not sent meanwhile. */
  isSaving: boolean;
  /** The server has applied it. Its record stays until the answer is safe. */
  isAnswered: boolean;
  /** What its answer made of temporary ids. */
  replacements: readonly Replacement[];
  /** This tab is making an attempt. */
  isSentHere: boolean;
  /** Another tab has said that it is making one. A record alone may be what a dead tab left. */
  isSentElsewhere: boolean;
  /** It was enqueued in this tab. */
  readonly isOwn: boolean;
}

/**
 * A write has `vanished` when it is not in the storage and no tab has said why. It is `doubted` while a
 * sign-out may be erasing it. Either can come back.
 */
export type Ending = 'sent' | 'discarded' | 'erased' | 'vanished' | 'doubted';

export interface ReplicaListener {
  changed(entry: Entry): void;
  /** `answer` is what the sending tab has said of it, if that was another. */
  answered(entry: Entry, answer: string | undefined): void;
  dropped(entry: Entry, ending: Ending): void;
  replaced(account: Account, temporary: string): void;
}

/** This tab's copy of the queue, for every account. */
export class Replica {
  readonly entries = new Map<string, Entry>();
  /** The write in each cell, until the cell is known to be empty. */
  readonly cells = new Map<string, string>();
  /** The highest sequence number so far. */
  sequence = 0;
  readonly #listener: ReplicaListener;
  readonly #realIds = new Map<Account, Map<string, Id>>();
  /** How many writes hold each temporary id. */
  readonly #holders = new Map<string, number>();
  /** Ended writes, which a late message or a slow read must not bring back. The newer half is first. */
  #tombstones = [new Set<string>(), new Set<string>()];

  constructor(listener: ReplicaListener) {
    this.#listener = listener;
  }

  realIdsOf(account: Account): Map<string, Id> {
    if (!this.#realIds.has(account)) this.#realIds.set(account, new Map());
    return this.#realIds.get(account)!;
  }

  entriesOf(account: Account): Entry[] {
    return [...this.entries.values()].filter(({ record }) => record.account === account);
  }

  has(entry: Entry): boolean {
    return this.entries.get(entry.record.id) === entry;
  }

  hasEnded(id: string): boolean {
    return this.#tombstones.some((ids) => ids.has(id));
  }

  isHeld(temporary: string): boolean {
    return this.#holders.has(temporary);
  }

  /** Takes a write in, or a newer revision of it. Gives whether that was news. */
  take(incoming: Entry): boolean {
    const { record, cell } = incoming;
    const known = this.entries.get(record.id);
    if (known ? known.record.revision >= record.revision : this.hasEnded(record.id)) return false;
    if (!known) {
      this.entries.set(record.id, incoming);
      if (cell) this.cells.set(cell, record.id);
      this.#countHolder(record, 1);
    }
    this.revise(known ?? incoming, record);
    return true;
  }

  revise(entry: Entry, record: WriteRecord = entry.record): void {
    entry.record = record;
    if (record.sequence < UNNUMBERED) this.sequence = Math.max(this.sequence, record.sequence);
    if (this.has(entry)) this.#listener.changed(entry);
  }

  answer(entry: Entry, answer?: string): void {
    if (entry.isAnswered || !this.has(entry)) return;
    entry.isAnswered = true;
    this.#listener.answered(entry, answer);
  }

  drop(id: string, ending: Ending): Entry | undefined {
    if (ending !== 'vanished' && ending !== 'doubted') this.#bury(id);
    const entry = this.entries.get(id);
    if (!entry) return;
    if (ending === 'sent') this.answer(entry);
    this.entries.delete(id);
    this.#countHolder(entry.record, -1);
    this.#listener.dropped(entry, ending);
    return entry;
  }

  replace(replacements: readonly Replacement[]): void {
    for (const [account, temporary, real] of replacements) {
      const ids = this.realIdsOf(account);
      const known = ids.get(temporary);
      if (known !== undefined && (known !== temporary || real === temporary)) continue;
      ids.set(temporary, real);
      this.#listener.replaced(account, temporary);
    }
  }

  #countHolder({ tempIds }: WriteRecord, step: number): void {
    for (const id of tempIds) {
      const count = (this.#holders.get(id) ?? 0) + step;
      if (count) this.#holders.set(id, count);
      else this.#holders.delete(id);
    }
  }

  #bury(id: string): void {
    const newer = this.#tombstones[0]!.add(id);
    if (newer.size >= TOMBSTONES) this.#tombstones = [new Set(), newer];
  }
}

/** A write that is saved, and that another tab or an earlier page has made. */
export function savedEntry(
  record: WriteRecord,
  { cell, isStored = true }: { cell: string | undefined; isStored?: boolean },
): Entry {
  return {
    record,
    cell,
    isStored,
    isSaving: false,
    isAnswered: false,
    replacements: [],
    isSentHere: false,
    isSentElsewhere: false,
    isOwn: false,
  };
}

import { BaseTarget, HeadwatersError, type Node, type Scope, type Target } from '../graph/index.js';
import type { Optimistic } from '../groups/index.js';
import type { Run } from './run.js';
import { takeTurn } from './turns.js';

/** A run's target. What is written to it is confirmed: it stays even if the run then fails. */
export interface Transaction extends Target {
  /** Group writes aimed here show at once, and are undone if the run fails. */
  readonly optimistic: Optimistic;
  /** Aborted when the container is reset or disposed. */
  readonly signal: AbortSignal;
  /**
   * Waits for the earlier runs that optimistically changed an entity which this run has
   * changed too, or, given a key, for those that took a turn with an equal key.
   */
  turn(key?: unknown): Promise<void>;
}

export class RunTarget extends BaseTarget implements Transaction {
  readonly optimistic: Optimistic & { transaction: RunTarget } = { kind: 'optimistic', transaction: this };

  constructor(readonly run: Run) {
    super();
  }

  get scope(): Scope {
    const { outcome, isAborted, label, scope } = this.run;
    if (!outcome || isAborted) return scope;
    throw new HeadwatersError(
      'transaction-ended',
      `${label} used its transaction after the run had ended. Await that work inside the run.`,
    );
  }

  get canWrite(): boolean {
    return !this.run.isAborted;
  }

  get signal(): AbortSignal {
    return this.run.signal;
  }

  async turn(key?: unknown): Promise<void> {
    await takeTurn(this.run, this.scope, key);
  }

  protected override didRead(node: Node): void {
    this.run.keep(node);
  }
}

import { BaseTarget, HeadwatersError, type Node, type Scope, type Target } from '../graph/index.js';
import type { Optimistic } from '../groups/index.js';
import type { Run } from './run.js';

/** A run's target. What is written to it is confirmed: it stays even if the run then fails. */
export interface Transaction extends Target {
  /** Group writes aimed here show at once, and are undone if the run fails. */
  readonly optimistic: Optimistic;
  /** Aborted when the container is reset or disposed. */
  readonly signal: AbortSignal;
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

  protected override didRead(node: Node): void {
    this.run.keep(node);
  }
}

import { startTimer, type Scope } from '../../graph/index.js';
import type { GroupDefinition } from '../../groups/extension/store.js';

/** In ms. A long queue of doubtful writes must not cost a refetch for each. */
const SPACING = 1000;

/** Invalidates the groups whose entities may differ from the server's. */
export class Refetches {
  readonly #scope: Scope;
  readonly #due = new Set<GroupDefinition>();
  #cancelWait: (() => void) | undefined;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  add(groups: Iterable<GroupDefinition>): void {
    for (const group of groups) this.#due.add(group);
    if (!this.#cancelWait) this.#scope.scheduler.beforeListeners(this.#flush);
  }

  close(): void {
    this.#cancelWait?.();
    this.#due.clear();
  }

  readonly #flush = (): void => {
    const groups = [...this.#due];
    this.#due.clear();
    this.#cancelWait = groups.length ? startTimer(SPACING, this.#flush) : undefined;
    for (const group of groups) this.#scope.invalidate(group);
  };
}

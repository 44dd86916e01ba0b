import type { Scope } from '../../graph/index.js';
import type { Write } from '../queue/write.js';

/** Makes a write one run in `activity` while it is being saved, sent or deleted, however those overlap. */
export class UnderWay {
  readonly #scope: Scope;
  readonly #tasks = new Map<Write, { count: number; end(): void }>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Returns the function to call, once, when that work has ended. */
  add(write: Write): () => void {
    const task = this.#tasks.get(write) ?? {
      count: 0,
      end: this.#scope.track({ kind: 'run', name: write.record.name, key: write.id }),
    };
    task.count++;
    this.#tasks.set(write, task);
    return () => {
      if (--task.count) return;
      this.#tasks.delete(write);
      task.end();
    };
  }
}

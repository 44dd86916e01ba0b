// A run with no mutation: whoever opens it says when it ends. It is in no `activity`, and reports no failure.
import type { Fields, Scope } from '../graph/index.js';
import type { RunHooks } from '../groups/extension/runs.js';
import { commit, storeOf } from '../groups/extension/store.js';
import type { Layers } from './layers.js';
import { Run } from './run.js';
import { RunTarget, type Transaction } from './transaction.js';

type Rewrite = <T>(value: T) => T;

export interface OpenRun {
  readonly tx: Transaction;
  /** Success confirms what was left unanswered. */
  end(outcome: 'succeeded' | 'failed'): void;
  /** As a reset does: it rolls back, and later writes to `tx` are dropped. */
  abort(): void;
  /** Takes a new place in the order, as if it began now. Its optimistic changes stay where they are. */
  restart(): void;
  /** Maps the values of its optimistic changes, made or waiting, except for ids and relations. */
  rewrite(map: Rewrite): void;
}

class LongRun extends Run {
  readonly #maps = new Set<Rewrite>();

  override revise(changes: Fields): Fields {
    let revised = changes;
    for (const map of this.#maps) revised = map(revised);
    return revised;
  }

  restart(): void {
    if (this.outcome) return;
    const { runs } = this.store;
    const { age: former, overlaid } = this;
    runs.delete(former);
    this.turnAt = undefined;
    runs.add((this.age = ++this.store.clock));
    for (const { overlay } of overlaid) (overlay as Layers).followRestart(former, this.age);
  }

  rewrite(map: Rewrite): void {
    if (this.outcome) return;
    this.#maps.add(map);
    commit(this.store, {
      source: 'optimistic',
      merge: (changeset) => {
        for (const entity of this.overlaid) {
          const { idField, relationsByName } = entity.table;
          for (const { values } of (entity.overlay as Layers).madeBy(this)) {
            for (const [name, value] of values) {
              const isMapped = typeof name === 'string' && name !== idField && !relationsByName.has(name);
              if (isMapped && !Object.is(value, values.set(name, map(value)).get(name)))
                changeset.touch(entity);
            }
          }
        }
      },
    });
  }
}

export function openRun(scope: Scope, label: string, hooks?: RunHooks): OpenRun {
  const run = new LongRun(scope, label, hooks);
  const { scheduler } = storeOf(scope);
  return {
    tx: new RunTarget(run),
    end: (outcome) => scheduler.batch(() => run.end(outcome)),
    abort: () => scheduler.batch(() => run.clear()),
    restart: () => run.restart(),
    rewrite: (map) => scheduler.batch(() => run.rewrite(map)),
  };
}

// An update of an entity that is not held. It waits, because a load in flight or a snapshot may bring the old value.
import type { Fields, Recipe } from '../../graph/index.js';
import type { Entity } from '../records/entity.js';
import type { WaitingUpdate } from '../records/extras.js';
import { append, copyFields, getField, isSameData } from '../records/fields.js';
import type { Key } from '../records/ids.js';
import type { Arrival } from '../records/stamps.js';
import { recordFor } from '../retention/collector.js';
import { retainForAWhile } from '../retention/temporary-retainer.js';
import { applyEdit, baseOf, type Edit } from './edit.js';
import { changesBy } from './recipe-changes.js';

export function waitForEntity(key: Key, edit: Edit): void {
  const { table, run, isOptimistic } = edit.aim;
  const mayBeRestored = !!table.scope.root.seeds;
  if (!isOptimistic && !table.loads.size && !mayBeRestored) return;
  const entity = recordFor(table, key);
  const { extras } = entity;
  if (run && !isOptimistic)
    for (const earlier of extras.waiting ?? []) (earlier as WaitingEdit).hearAnswer(edit);
  extras.waiting = append(extras.waiting ?? [], new WaitingEdit(edit));
  if (isOptimistic) run!.intend(entity);
  if (mayBeRestored) retainForAWhile(entity);
}

class WaitingEdit implements WaitingUpdate {
  readonly #edit: Edit;
  readonly #made: Arrival;
  /** The fields that its run has since written for real. */
  readonly #answered: string[] = [];

  constructor(edit: Edit) {
    const { aim, change } = edit;
    this.#edit = { ...edit, change: typeof change === 'function' ? change : copyFields(change) };
    this.#made = aim.table.store.now(aim.run?.age);
  }

  get age(): number {
    const { run } = this.#edit.aim;
    return this.#isWithdrawn ? 0 : ((this.#edit.aim.isOptimistic && run!.ending) || this.#made).age;
  }

  get #isWithdrawn(): boolean {
    const { run, isOptimistic } = this.#edit.aim;
    return isOptimistic && run!.outcome === 'failed';
  }

  hearAnswer({ aim, change }: Edit): void {
    const { run, isOptimistic } = this.#edit.aim;
    if (isOptimistic && run === aim.run) this.#answered.push(...Object.keys(change));
  }

  hear(entity: Entity, arrival: Arrival): boolean {
    const { aim } = this.#edit;
    const { table, run, isOptimistic } = aim;
    if (this.#isWithdrawn) return false;
    // A removal ends the updates before it. A load that started after it may bring the entity back.
    if (entity.status !== 'present') return entity.age < this.#made.age;
    // A confirmed update corrects only what is older than itself.
    if (!isOptimistic && arrival.age > this.age)
      return table.oldestLoad < this.age || !!table.scope.root.seeds;
    table.scope.guard(() => {
      if (!isOptimistic) return applyEdit(entity, this.#edit, this.#made);
      const omitted = [...this.#answered, ...this.#alreadyIn(entity, arrival)];
      applyEdit(
        entity,
        { ...this.#edit, omitted, aim: { ...aim, isOptimistic: !run!.outcome } },
        run!.ending,
      );
    });
    return false;
  }

  /** The fields in which what gave the entity may know of this change. */
  #alreadyIn(entity: Entity, arrival: Arrival): string[] {
    const { aim, change } = this.#edit;
    if (arrival.run === aim.run!.age) return Object.keys(entity.confirmed!);
    return typeof change === 'function' && arrival.age > this.#made.age
      ? countersOf(change, baseOf(entity, aim))
      : [];
  }
}

/** The fields that a recipe would change again if it ran twice, as `likes++` does. */
function countersOf(recipe: Recipe<Fields>, base: Fields): string[] {
  const once = changesBy(recipe, base);
  const twice = changesBy(recipe, copyFields({ ...base, ...once }, base));
  return Object.keys(twice).filter((name) => !isSameData(twice[name], getField(once, name)));
}

// An update of an entity that is not held. It waits, because a load in flight, another run's reply or
// a snapshot may bring the old value.
import type { Fields, Recipe } from '../../graph/index.js';
import { stampOvertaken, stampsOf } from '../merge/confirm.js';
import type { Entity } from '../records/entity.js';
import type { WaitingUpdate } from '../records/extras.js';
import { append, copyData, copyFields, getField, isSameData, setField } from '../records/fields.js';
import type { Key } from '../records/ids.js';
import type { Arrival } from '../records/stamps.js';
import type { Table } from '../records/table.js';
import { recordFor } from '../retention/collector.js';
import { retainForAWhile } from '../retention/temporary-retainer.js';
import { arrivalOf } from './aim.js';
import { applyEdit, baseOf, type Edit } from './edit.js';
import { changesBy } from './recipe-changes.js';

export function waitForEntity(key: Key, edit: Edit): void {
  const { table, run, isOptimistic } = edit.aim;
  const mayBeRestored = !!table.scope.root.seeds;
  const hasRivals = !!run && table.store.runs.size > 1;
  if (!isOptimistic && !table.loads.size && !hasRivals && !mayBeRestored) return;
  const update = new WaitingEdit(edit);
  const entity = recordFor(table, key);
  const { extras } = entity;
  let earlier = (extras.waiting ?? []) as WaitingEdit[];
  // A live feed may update an entity that never comes for hours.
  if (earlier[0]?.isSpent) earlier = earlier.filter(({ isSpent }) => !isSpent);
  if (earlier.at(-1)?.isCoveredBy(edit)) earlier.pop();
  if (run && !isOptimistic) for (const each of earlier) each.hearAnswer(edit);
  extras.waiting = append(earlier, update);
  if (isOptimistic) run!.intend(entity);
  // A contested record stays until the runs that are pending now have ended.
  if (hasRivals) stampsOf(entity);
  if (mayBeRestored) retainForAWhile(entity);
}

class WaitingEdit implements WaitingUpdate {
  readonly made: Arrival;
  readonly #edit: Edit;
  /** The fields that its run has since written for real. */
  readonly #answered: string[] = [];
  /** Something newer gave the entity first, so later changes may lie on it by now. */
  #isOvertaken = false;

  constructor(edit: Edit) {
    const { aim, change } = edit;
    this.#edit = { ...edit, change: typeof change === 'function' ? change : detach(change, aim.table) };
    this.made = arrivalOf(aim);
  }

  get age(): number {
    return this.#isWithdrawn ? 0 : (this.#confirmedAs ?? this.made).age;
  }

  /** Nothing that it could correct can still come. */
  get isSpent(): boolean {
    const { table } = this.#edit.aim;
    const confirmedAs = this.#confirmedAs;
    if (this.#isWithdrawn || !confirmedAs) return this.#isWithdrawn;
    const oldest = Math.min(table.oldestLoad, confirmedAs.run ? table.store.oldestRun : Infinity);
    return oldest > confirmedAs.age && !table.scope.root.seeds;
  }

  get #isWithdrawn(): boolean {
    const { run, isOptimistic } = this.#edit.aim;
    return isOptimistic && run!.outcome === 'failed';
  }

  /** Nothing while it is optimistic. */
  get #confirmedAs(): Arrival | undefined {
    const { run, isOptimistic } = this.#edit.aim;
    return isOptimistic ? run!.ending : this.made;
  }

  /** Whether a later update is sure to win every field of this one. */
  isCoveredBy({ aim, change: later }: Edit): boolean {
    const { change } = this.#edit;
    if (aim.run || this.made.run || typeof change === 'function' || typeof later === 'function') return false;
    const [version, laterVersion] = [change, later].map((each) => aim.table.versionOf(each));
    if (version !== undefined && laterVersion !== undefined && laterVersion < version) return false;
    return Object.keys(change).every((name) => Object.hasOwn(later, name));
  }

  hearAnswer({ aim, change }: Edit): void {
    const { run, isOptimistic } = this.#edit.aim;
    if (isOptimistic && run === aim.run) this.#answered.push(...Object.keys(change));
  }

  hear(entity: Entity, arrival: Arrival): boolean {
    const { aim } = this.#edit;
    const confirmedAs = this.#confirmedAs;
    if (this.#isWithdrawn) return false;
    // A removal ends the updates before it. A load that started after it may bring the entity back.
    if (entity.status !== 'present') return entity.age < this.made.age;
    if (confirmedAs && !mayLack(arrival, confirmedAs)) {
      if (!this.#isOvertaken) this.#giveWay(entity, confirmedAs);
      return !this.isSpent;
    }
    const { scope, store } = aim.table;
    // Among pending runs, an ended one needs its layer too: it covers theirs, and outranks their replies.
    const isOptimistic = aim.isOptimistic && store.runs.size > 0 && !this.#isOvertaken;
    scope.guard(() => {
      const answered = aim.isOptimistic ? [...this.#answered, ...this.#alreadyIn(entity, arrival)] : [];
      applyEdit(entity, { ...this.#edit, answered, aim: { ...aim, isOptimistic } }, confirmedAs);
      if (isOptimistic && confirmedAs) store.scheduler.beforeListeners(() => aim.run!.settle());
    });
    return false;
  }

  #giveWay(entity: Entity, confirmedAs: Arrival): void {
    const { aim, change } = this.#edit;
    const { scope, store } = aim.table;
    this.#isOvertaken = true;
    if (!confirmedAs.run || store.oldestRun > confirmedAs.age) return;
    scope.guard(() => {
      const changes = typeof change === 'function' ? changesBy(change, baseOf(entity, aim)) : change;
      stampOvertaken(entity, Object.keys(changes), confirmedAs);
    });
  }

  /** The fields in which what gave the entity may know of this change. */
  #alreadyIn(entity: Entity, arrival: Arrival): string[] {
    const { aim, change } = this.#edit;
    const { age, turnAt = 0 } = aim.run!;
    if (arrival.run === age) return Object.keys(entity.confirmed!);
    return typeof change === 'function' && arrival.age > Math.max(this.made.age, turnAt)
      ? countersOf(change, baseOf(entity, aim))
      : [];
  }
}

/** Whether what gave the entity may be from before a write: an older load, or the reply to an overlapping run. */
function mayLack(arrival: Arrival, write: Arrival): boolean {
  const isRival = !!write.run && !!arrival.run && arrival.run !== write.run;
  return (isRival ? (arrival.turnAt ?? arrival.run) : arrival.age) <= write.age;
}

/** A copy that the caller cannot reach. Relations stay themselves, since a group knows its objects by identity. */
function detach(change: Fields, { group, store, relationsByName }: Table): Fields {
  const copy = copyFields(change);
  for (const [name, value] of Object.entries(change)) {
    if (value !== undefined && !relationsByName.has(name))
      setField(copy, name, copyData(value, undefined, { label: group.name, seal: store.seal }));
  }
  return copy;
}

/** The fields that a recipe would change again if it ran twice, as `likes++` does. */
function countersOf(recipe: Recipe<Fields>, base: Fields): string[] {
  const once = changesBy(recipe, base);
  const twice = changesBy(recipe, copyFields({ ...base, ...once }, base));
  return Object.keys(twice).filter((name) => !isSameData(twice[name], getField(once, name)));
}

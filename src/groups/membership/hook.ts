// `handleGroupUpdate`: tells a notifier of its groups' changes, once per batch.
import type { Fields } from '../../graph/index.js';
import type { GroupListener } from '../public-types.js';
import { coalesce, toUpdate, type Audience, type Change } from '../changes/updates.js';
import type { Entity } from '../records/entity.js';
import { getField, isSameData } from '../records/fields.js';
import type { Holder } from '../providers/bound-provider.js';
import { isOptimistic } from '../providers/load.js';
import { undoRow } from './rows.js';
import { Collection, type Shape } from '../records/shape.js';

export class Hook implements Audience {
  /** The changes being handled. */
  handling: readonly Change[] | undefined;
  /** The value as it was before the hook acted on a change that is still optimistic. */
  settledShape: Shape;
  /** Rows that a rollback has just returned to a page that is not loaded. */
  readonly returned = new Set<Entity>();
  readonly #holder: Holder;
  readonly #notifier: GroupListener<Fields>;
  readonly #run = (): void => this.#handle();
  #inbox: Change[] = [];
  #missed: Change[] = [];
  #unsettled = 0;

  constructor(holder: Holder, notifier: GroupListener<Fields>) {
    this.#holder = holder;
    this.#notifier = notifier;
  }

  hear(changes: readonly Change[], author: object | undefined): void {
    if (author !== this.#holder && this.#holder.node.hasValue) this.#post(changes);
  }

  /** Tells a new value of the changes that it may not know of. They include those not yet handled. */
  catchUp(changes: readonly Change[]): void {
    const entities = new Set(changes.map((change) => change.entity));
    this.#inbox = this.#inbox.filter((change) => !entities.has(change.entity.current));
    this.#missed = this.#missed.concat(changes);
    this.#post([]);
  }

  /** The optimistic change that a move of this row is owed to, if any. */
  causeFor(entity: Entity): Change | undefined {
    const own = this.handling?.filter((change) => change.entity.current === entity);
    if (!own?.length) return this.handling?.find(isOptimistic);
    const optimistic = own.find(isOptimistic);
    if (!optimistic || own.length === 1) return optimistic;
    // Which of several changes moved the row is not known, so only a rollback of all undoes the move.
    const { value } = own.at(-1)!;
    const earlier = own.flatMap(({ previous }) =>
      differences({ previous, value }).map((name) => [name, getField(previous, name)]),
    );
    return { ...optimistic, previous: { ...value, ...Object.fromEntries(earlier) }, value, isCompound: true };
  }

  /** Whether all that the hook is being told of an entity is that a fetch showed it. */
  isSighting(entity: Entity): boolean {
    return !!this.handling?.every(
      (change) => change.entity !== entity || (change.isSighting && !change.previous),
    );
  }

  isRollingBack(entity: Entity): boolean {
    return !!this.handling?.some((change) => change.entity === entity && change.source === 'rollback');
  }

  #post(changes: readonly Change[]): void {
    for (const change of changes) this.#inbox.push(change);
    this.#holder.node.scheduler.beforeListeners(this.#run);
  }

  #handle(): void {
    const holder = this.#holder;
    const { node, store, shape } = holder;
    const changes = [...this.#missed, ...coalesce(this.#inbox)];
    this.#missed = [];
    this.#inbox = [];
    if (!changes.length || node.attachment !== holder || !node.hasValue) return;
    this.#undoEdits(changes);
    this.handling = changes;
    store.runningHook = holder;
    node.isPatching = true;
    node.scope.guard(() => this.#notifier.handleGroupUpdate(changes.map(toUpdate)));
    node.isPatching = false;
    this.handling = store.runningHook = undefined;
    this.returned.clear();

    for (const { entity } of holder.shape === shape ? [] : changes) {
      if (!store.pending.has(entity)) continue;
      this.settledShape ??= shape;
      this.#unsettled++;
      store.pending.whenSettled(entity, () => --this.#unsettled || (this.settledShape = undefined));
    }
  }

  /** Takes back the hook's own `insert` and `remove` calls whose cause has been rolled back. */
  #undoEdits(changes: readonly Change[]): void {
    const list = this.#holder.shape;
    if (!(list instanceof Collection) || !list.edits?.size) return;
    const rolledBack = new Set(
      changes.filter(({ source }) => source === 'rollback').map(({ entity }) => entity.current),
    );
    for (const [entity, edits] of list.edits) {
      for (let edit = edits.at(-1); edit && rolledBack.has(edit.cause.entity.current); edit = edits.at(-1)) {
        const { cause, ghost, isListed } = edit;
        const now = cause.entity.current.value;
        const names = differences(cause);
        if (names.some((name) => agree(cause.value, now, name))) break;
        undoRow(list, entity);
        const isAsBefore = !cause.isCompound && names.every((name) => agree(cause.previous, now, name));
        if (isAsBefore && !ghost && !isListed) this.returned.add(entity);
      }
    }
    this.#holder.refresh();
  }
}

function agree(a: Fields | undefined, b: Fields | undefined, name: string): boolean {
  return isSameData(getField(a, name), getField(b, name));
}

function differences({ previous, value }: Pick<Change, 'previous' | 'value'>): string[] {
  return Object.keys({ ...previous, ...value }).filter((name) => !agree(previous, value, name));
}

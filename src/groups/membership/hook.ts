// `handleGroupUpdate`: tells a notifier of its groups' changes, once per batch.
import type { Fields } from '../../graph/index.js';
import type { ChangeListener } from '../changes/feed.js';
import { pendingOf } from '../changes/pending.js';
import { coalesce, isOptimistic, toUpdate } from '../changes/updates.js';
import type { GroupListener } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import { getField, isSameData } from '../records/fields.js';
import { Collection, type Shape } from '../records/shape.js';
import type { Change } from '../records/statement.js';
import { storeOf } from '../records/store.js';
import type { ListOwner } from './list-owner.js';
import { undoEdit } from './rows.js';

/** The changes that a hook is being told of, which say why it moves a row. */
export class Handling {
  /** Rows that a rollback has just returned to a page that is not loaded. */
  readonly returned = new Set<Entity>();
  readonly #byEntity = new Map<Entity, Change[]>();
  readonly #changes: readonly Change[];
  readonly #firstOptimistic: Change | undefined;

  constructor(changes: readonly Change[]) {
    this.#changes = changes;
    this.#firstOptimistic = changes.find(isOptimistic);
  }

  /** The optimistic change that a move of this row is owed to, if any. */
  causeFor(entity: Entity): Change | undefined {
    const own = this.#changesOf(entity);
    if (!own.length) return this.#firstOptimistic;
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
    return this.#changesOf(entity).every(({ isSighting, previous }) => isSighting && !previous);
  }

  has(entity: Entity): boolean {
    return this.#changesOf(entity).length > 0;
  }

  isRollingBack(entity: Entity): boolean {
    return this.#changesOf(entity).some(({ source }) => source === 'rollback');
  }

  #changesOf(entity: Entity): readonly Change[] {
    const byEntity = this.#byEntity;
    for (const change of byEntity.size ? [] : this.#changes) {
      if (!byEntity.get(change.entity.current)?.push(change)) byEntity.set(change.entity.current, [change]);
    }
    return byEntity.get(entity) ?? [];
  }
}

export class Hook implements ChangeListener {
  handling: Handling | undefined;
  /** The value as it was before the hook acted on a change that is still optimistic. */
  settledShape: Shape;
  readonly #owner: ListOwner;
  readonly #notifier: GroupListener<Fields>;
  readonly #run = (): void => this.#handle();
  #inbox: Change[] = [];
  #missed: Change[] = [];
  #unsettled = 0;

  constructor(owner: ListOwner, notifier: GroupListener<Fields>) {
    this.#owner = owner;
    this.#notifier = notifier;
  }

  hear(changes: readonly Change[], author: object | undefined): void {
    if (author !== this.#owner && this.#owner.node.hasValue) this.#post(changes);
  }

  /** Tells a new value of the changes that it may not know of. They include those not yet handled. */
  catchUp(changes: readonly Change[]): void {
    const entities = new Set(changes.map((change) => change.entity));
    this.#inbox = this.#inbox.filter((change) => !entities.has(change.entity.current));
    this.#missed = this.#missed.concat(changes);
    this.#post([]);
  }

  #post(changes: readonly Change[]): void {
    for (const change of changes) this.#inbox.push(change);
    this.#owner.node.scheduler.beforeListeners(this.#run);
  }

  #handle(): void {
    const owner = this.#owner;
    const { node, shape } = owner;
    const store = storeOf(node.scope);
    const changes = [...this.#missed, ...coalesce(this.#inbox)];
    this.#missed = [];
    this.#inbox = [];
    node.flushPatch();
    if (!changes.length || node.attachment !== (owner as object) || !node.hasValue) return;
    const handling = new Handling(changes);
    this.#undoEdits(changes, handling);
    this.handling = handling;
    store.author = owner;
    node.isPatching = true;
    node.scope.guard(() => this.#notifier.handleGroupUpdate(changes.map(toUpdate)));
    node.isPatching = false;
    this.handling = store.author = undefined;

    const pending = pendingOf(store);
    for (const { entity } of owner.shape === shape ? [] : changes) {
      if (!pending.has(entity)) continue;
      this.settledShape ??= shape;
      this.#unsettled++;
      pending.whenSettled(entity, () => --this.#unsettled || (this.settledShape = undefined));
    }
  }

  /** Takes back the hook's own `insert` and `remove` calls whose cause has been rolled back. */
  #undoEdits(changes: readonly Change[], { returned }: Handling): void {
    const list = this.#owner.shape;
    if (!(list instanceof Collection) || !list.edits?.size) return;
    const rolledBack = new Set(
      changes.filter(({ source }) => source === 'rollback').map(({ entity }) => entity.current),
    );
    if (!rolledBack.size) return;
    for (const [entity, edits] of list.edits) {
      for (let edit = edits.at(-1); edit && rolledBack.has(edit.cause.entity.current); edit = edits.at(-1)) {
        const { cause, placeholders, isListed } = edit;
        const now = cause.entity.current.value;
        const names = differences(cause);
        if (names.some((name) => agree(cause.value, now, name))) break;
        undoEdit(list, entity);
        const isAsBefore = !cause.isCompound && names.every((name) => agree(cause.previous, now, name));
        const wasElsewhere =
          !placeholders.length && !isListed && !pendingOf(entity.table.store).isNew(entity);
        if (isAsBefore && wasElsewhere) returned.add(entity);
      }
    }
    this.#owner.markRowsLeft();
  }
}

function agree(a: Fields | undefined, b: Fields | undefined, name: string): boolean {
  return isSameData(getField(a, name), getField(b, name));
}

function differences({ previous, value }: Pick<Change, 'previous' | 'value'>): string[] {
  return Object.keys({ ...previous, ...value }).filter((name) => !agree(previous, value, name));
}

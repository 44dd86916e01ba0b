import type { Scope } from '../../graph/index.js';
import {
  getField,
  isSameData,
  type Change,
  type Entity,
  type Statement,
} from '../../groups/extension/records.js';
import {
  RetainedEntities,
  pendingOf,
  storeOf,
  type BoundProvider,
  type ChangeListener,
} from '../../groups/extension/store.js';
import { catchUp } from '../seeding/catch-up.js';
import { followChanges } from '../snapshot/save-entities.js';

/** Whether a change is more than an entity coming into view, or a snapshot being opened. */
export function isNews({ source, isSighting, previous }: Change): boolean {
  return source !== 'cache' && !(isSighting && !previous);
}

export function isAsStated({ entity: { confirmed }, fields }: Statement): boolean {
  return Object.entries(confirmed ?? {}).every(([name, held]) => isSameData(getField(fields, name), held));
}

/**
 * How the entities here differ from a snapshot's. A hydrated list does not load, so `where` and
 * `handleGroupUpdate` must be told of that when it opens.
 */
export class Missed extends RetainedEntities implements ChangeListener {
  readonly label: string = 'snapshot';
  /** Each entity's first change, whose `previous` is what the snapshot's lists knew. */
  readonly #first = new Map<Entity, Change>();
  readonly #stopFollowing: () => void;

  /** `earlier` are the writes from before the snapshot came, to entities that it lacks. */
  constructor(scope: Scope, earlier: readonly Change[]) {
    super();
    this.hear(earlier);
    this.hear(pendingOf(storeOf(scope)).changes);
    this.#stopFollowing = followChanges(scope, this);
  }

  hear(changes: readonly Change[]): void {
    for (const change of changes.filter(isNews)) {
      const first = this.#first.get(change.entity) ?? change;
      this.#first.set(change.entity, { ...first, isSighting: first.isSighting && change.isSighting });
      this.retain(change.entity);
    }
  }

  /** Finds the saved fields that lost to what is later than `snapshotAge`. */
  compare(statements: readonly Statement[], snapshotAge: number): void {
    for (const { entity, fields } of statements) {
      const { value, confirmed, table, age } = entity;
      if (!value || age <= snapshotAge) continue;
      const lost = Object.entries(fields).filter(
        ([name, saved]) => !table.relationsByName.has(name) && !isSameData(saved, getField(confirmed, name)),
      );
      const previous = { ...(this.#first.get(entity)?.previous ?? value), ...Object.fromEntries(lost) };
      if (lost.length)
        this.#first.set(entity, { entity, previous, value, source: 'write', isSighting: false });
    }
  }

  /** Tells a provider once it has its value, and before any listener sees that. */
  tell(provider: BoundProvider): void {
    const { node, hook, rules, tables } = provider;
    if (!this.#first.size || (!hook && !rules.length)) return;
    node.scheduler.beforeListeners(() => {
      if (node.attachment !== provider || !node.hasValue) return;
      const changes = [...this.#first.values()]
        .filter(({ entity }) => tables.includes(entity.table))
        .map(untilNow)
        .filter(({ previous, value }) => !isSameData(previous, value));
      catchUp(provider, changes);
    });
  }

  close(): void {
    this.#stopFollowing();
    this.#first.clear();
    this.retainOnly([]);
  }
}

function untilNow(first: Change): Change {
  const entity = first.entity.current;
  const settled = first.source === 'optimistic' || first.source === 'rollback' ? 'write' : first.source;
  const source = pendingOf(entity.table.store).has(entity) ? 'optimistic' : settled;
  return { ...first, entity, value: entity.value, source };
}

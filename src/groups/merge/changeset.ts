import type { Fields } from '../../graph/index.js';
import { feedOf } from '../changes/feed.js';
import { pendingOf } from '../changes/pending.js';
import { markStale } from '../denormalise/views.js';
import type { UpdateSource } from '../public-types.js';
import { Entity, NONE } from '../records/entity.js';
import { append } from '../records/fields.js';
import type { Arrival } from '../records/stamps.js';
import type { Change, Statement, Unseen } from '../records/statement.js';
import type { Store } from '../records/store.js';
import { confirm } from './confirm.js';

/** The entities that one commit may have changed. */
export class Changeset {
  entities: Entity[] = [];
  /** Whether any of them came to show differently. Known after `changes`. */
  hasChanges = false;
  readonly #id: number;
  /** What each showed before. */
  #before: (Fields | undefined)[] = [];
  /** What is said of entities that were never shown. A removal of one is news all the same. */
  #unseen: Map<Entity, Unseen> | undefined;
  /** The entities that updates were waiting for. */
  #awaited: Map<Entity, Arrival> | undefined;

  constructor(readonly store: Store) {
    this.#id = ++store.commits;
  }

  /** Merges a statement into the confirmed fields. `earlier` is what its fields were, if the sender knows. */
  confirm(statement: Statement, arrival: Arrival, earlier?: Fields): void {
    const { entity, depth = 0, id } = statement;
    const { confirmed, status, table } = entity;
    const won = confirm(statement, arrival);
    if (won && arrival.isLocal) {
      for (const listener of feedOf(table).writeListeners)
        listener(won, status === 'present' ? confirmed : undefined);
    }
    if (!won && statement.presence && !entity.shown) {
      // It stays removed, but a single relation that came with it needs a last value.
      entity.shown = statement.fields;
      this.touch(entity, depth);
    }
    if (status !== 'removed' && entity.status === 'removed') table.removals++;
    if (won && status === 'unknown') {
      if (!entity.overlay && (won.presence === false || earlier))
        (this.#unseen ??= new Map()).set(entity, { id, earlier });
    }
    if (entity.rare?.waiting && statement.presence !== undefined)
      (this.#awaited ??= new Map()).set(entity, arrival);
    if (entity.confirmed !== confirmed || entity.status !== status || depth > entity.depth)
      this.touch(entity, depth);
  }

  /** Says that the entity's confirmed fields, its overlay or its relations have changed. */
  touch(entity: Entity, depth: number = 0, before: Fields | undefined = entity.value): void {
    if (depth > entity.depth) entity.extras.depth = depth;
    if (entity.visit === this.#id || entity.isFreed) return;
    entity.visit = this.#id;
    this.entities = append(this.entities, entity);
    this.#before = append(this.#before, before);
  }

  /** Says that the entity has just been created, even if a load has shown it first. */
  touchAsNew(entity: Entity): void {
    this.touch(entity);
    this.#before[this.entities.indexOf(entity)] = undefined;
    pendingOf(this.store).markNew(entity);
  }

  /** Says that `real` takes the place of `temporary`. If both were showing, each of them changes. */
  touchAsSuccessor(real: Entity, temporary: Entity): void {
    this.touch(real, temporary.depth, temporary.value ?? real.value);
    if (!temporary.value || !real.value) return;
    this.entities.push(real);
    this.#before.push(real.value);
  }

  /** Marks whatever shows the entities, and adds those that do so through a relation. Gives those that wait. */
  markRetainers(delivery: { postpone?(parent: Entity, child: Entity): boolean }): Set<Entity> | undefined {
    let waiting: Set<Entity> | undefined;
    // The list grows as it is walked.
    for (const entity of this.entities) {
      for (const retainer of entity.retainers) {
        if (!(retainer instanceof Entity)) retainer.markChanged?.(entity);
        else if (retainer.visit !== this.#id && delivery.postpone?.(retainer, entity))
          (waiting ??= new Set()).add(retainer);
        else {
          this.touch(retainer);
          markStale(retainer, 'relations');
        }
      }
    }
    return waiting;
  }

  /** How the entities now show differently, as far as anyone follows them. */
  changes(source: UpdateSource, isSighting: boolean): readonly Change[] {
    const pending = pendingOf(this.store);
    let changes: Change[] | undefined;
    for (let index = 0; index < this.entities.length; index++) {
      const entity = this.entities[index]!;
      const previous = this.#before[index];
      const unseen = this.#unseen?.get(entity);
      const { value } = entity;
      if (value === previous && !unseen) continue;
      this.hasChanges = true;
      const isPending = source === 'optimistic' || pending.has(entity);
      const isFollowed = feedOf(entity.table).listeners.size > 0;
      if (!isPending && !isFollowed) continue;
      const change = { entity, previous, value, source, isSighting, unseen };
      if (isPending) pending.add(change);
      if (isFollowed) changes = append(changes ?? [], change);
    }
    return changes ?? NONE;
  }

  applyWaitingUpdates(): void {
    this.#awaited?.forEach((arrival, entity) => {
      const { waiting } = entity.extras;
      entity.extras.waiting = undefined;
      const left = waiting?.filter((update) => update.hear(entity, arrival));
      if (left?.length) entity.extras.waiting = left;
    });
  }
}

// An entity's whole way, from an answer or a write to all that shows it. Each step is a sub-folder.
import { announce } from './changes/feed.js';
import { Feedback } from './changes/feedback.js';
import { denormalise } from './denormalise/views.js';
import { bury, relink } from './membership/removal.js';
import { Changeset } from './merge/changeset.js';
import { reveal } from './merge/reveal.js';
import type { Normalised } from './normalise/normalise.js';
import type { UpdateSource } from './public-types.js';
import type { Entity } from './records/entity.js';
import type { Store } from './records/store.js';
import { retainWritten } from './retention/temporary-retainer.js';

/** Something to commit: a provider's value, a write, the end of a run, a snapshot, another tab's message. */
export interface Delivery {
  readonly source: UpdateSource;
  /** It comes from a fetch or the cache, so an entity that it shows for the first time is no news. */
  readonly isSighting?: boolean;
  /** The provider that it comes from. */
  readonly author?: object | undefined;
  /** No provider comes with it, so what it puts or removes is retained for a while. */
  readonly retains?: boolean;
  /** Splits its data into statements, or throws. */
  normalise?(): Normalised;
  /** Merges those into the confirmed fields, or lays them on top as optimistic changes. */
  merge(changeset: Changeset, normalised: Normalised): void;
  /** Returns whether it will see later to an entity that relates to a changed one. */
  postpone?(parent: Entity, child: Entity): boolean;
  /** Comes once the entities show, and before the updates that were waiting for them. */
  finish?(changeset: Changeset): void;
}

const NOTHING: Normalised = { statements: [] };

/** Call it inside a batch. Providers are only marked here: each is denormalised once, when it is read. */
export function commit(store: Store, delivery: Delivery): void {
  const { source, isSighting = false, author = store.author } = delivery;
  const feedback = store.extension(Feedback);
  if (!delivery.postpone) store.postponed?.finish();

  // normalise: whatever can refuse the delivery does so now, before anything has changed.
  const normalised = delivery.normalise?.() ?? NOTHING;
  if (normalised.statements.length) feedback.check();

  // merge: the latest value of each field wins, and optimistic changes go on top.
  const changeset = new Changeset(store);
  delivery.merge(changeset, normalised);
  let gone: Entity[] | undefined;
  for (const entity of changeset.entities) {
    if (reveal(entity)) relink(entity);
    if (entity.isGone) (gone ??= []).push(entity);
  }
  const waiting = changeset.markRetainers(delivery);

  // membership: what is gone for good leaves every collection.
  if (gone) bury(gone, waiting);

  // denormalise: each entity gets the object that the app sees.
  for (const entity of changeset.entities) denormalise(entity);

  // changes: `where` moves rows, and hooks are queued.
  const changes = changeset.changes(source, isSighting);
  if (changes.length) announce(changes, author);
  if (changeset.hasChanges) feedback.count(author, changeset.entities);

  // retention: an entity that nothing retains is freed at the end of the tick.
  for (const { entity, presence } of normalised.statements)
    if (delivery.retains && presence !== undefined) retainWritten(entity.current);

  delivery.finish?.(changeset);
  changeset.applyWaitingUpdates();
}

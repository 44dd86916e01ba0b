// One value's way from a provider into the store.
import type { Fields, Origin } from '../../graph/index.js';
import { checkTrail } from '../changes/feedback.js';
import type { Changeset } from '../merge/changeset.js';
import { withClearings } from '../merge/confirm.js';
import { normalise, type Normalised } from '../normalise/normalise.js';
import { commit, type Delivery } from '../pipeline.js';
import type { UpdateSource } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import type { Shape } from '../records/shape.js';
import { HYDRATED, INITIAL, RESTORED, type Arrival } from '../records/stamps.js';
import { entitiesIn } from '../records/walk.js';
import type { BoundProvider } from './bound-provider.js';
import type { Load } from './load.js';

const WEAK_AGES: Partial<Record<Origin, number>> = { restored: RESTORED, hydrated: HYDRATED };

/** A value for a provider. */
export interface Parcel {
  readonly value: unknown;
  readonly origin: Origin;
  /** The load that it answers. */
  readonly load: Load | undefined;
  /** It was made from what the provider showed, and writes what differs from that. */
  readonly isEdit: boolean;
  /** It is a page or a row, which joins the provider's value. */
  readonly isAddition: boolean;
  /** Gives the provider the value's shape. Returns the entities that came with it. */
  place(shape: Shape): readonly Entity[];
}

export class Landing implements Delivery {
  readonly source: UpdateSource;
  readonly isSighting: boolean;
  readonly #parcel: Parcel;
  readonly #arrival: Arrival;
  /** The rows as they were given, for the rules. */
  readonly #sent = new Map<Entity, Fields>();
  #shape: Shape;
  #placed: readonly Entity[] | undefined;

  constructor(
    readonly author: BoundProvider,
    parcel: Parcel,
  ) {
    const { origin, isEdit, load } = parcel;
    const weakAge = WEAK_AGES[origin];
    this.#parcel = parcel;
    this.source = isEdit ? 'write' : weakAge ? 'cache' : 'load';
    this.isSighting = !isEdit && origin !== 'event';
    this.#arrival = isEdit
      ? author.store.now()
      : (load?.arrival ?? { age: weakAge ?? INITIAL, run: 0, isLocal: false, time: undefined });
  }

  land(): void {
    const provider = this.author;
    const { isEdit, isAddition, load } = this.#parcel;
    commit(provider.store, this);
    if (!isEdit && (provider.hook || provider.rules.length))
      provider.catchUp(load?.missed ?? [], this.#sent, isAddition ? this.#placed : undefined);
  }

  normalise(): Normalised {
    const { isEdit, load } = this.#parcel;
    const normalised = this.#split(!isEdit);
    if (load) checkTrail(load.trail, this.author.node);
    return isEdit && this.#reusesAnId(normalised) ? this.#split(true) : normalised;
  }

  merge(changeset: Changeset, { statements, shape, depth = 0, hasDeepened }: Normalised): void {
    const provider = this.author;
    const { isEdit, isAddition, place } = this.#parcel;
    provider.setDepth(Math.max(depth, isEdit || isAddition ? provider.viewer.depth : 0));
    for (const statement of statements) changeset.confirm(withClearings(statement), this.#arrival);
    if (hasDeepened) this.#deepen(changeset, statements);
    this.#shape = shape;
    // A page is placed afterwards, or its entities would count as changes to the rows that are there.
    if (isEdit || !isAddition) this.#placed = place(shape);
    provider.isLanding = !isEdit;
  }

  finish({ hasChanges }: Changeset): void {
    const provider = this.author;
    const { node } = provider;
    const { load, place } = this.#parcel;
    provider.isLanding = false;
    if (load && hasChanges) node.scheduler.cause = [...load.trail, node];
    for (const entity of (this.#placed ??= place(this.#shape))) if (entity.isGone) provider.prune(entity);
  }

  /** A relation goes deeper than it did, in this value and in the rows that it joins. */
  #deepen(changeset: Changeset, statements: Normalised['statements']): void {
    for (const { entity } of statements) changeset.touch(entity);
    const earlier = new Set(this.#parcel.isAddition ? this.author.retained : []);
    for (const entity of earlier) {
      changeset.touch(entity);
      for (const child of entity.children) earlier.add(child);
    }
  }

  #split(isLoad: boolean): Normalised {
    const { label, store, route, rules, listed } = this.author;
    const { value, isEdit, isAddition } = this.#parcel;
    return normalise(
      { value, route },
      {
        label,
        seal: store.seal,
        against: isEdit ? 'shown' : 'confirmed',
        isEdit,
        age: this.#arrival.age,
        isLoad,
        lastRows: isAddition ? [] : listed,
        onRow: rules.length && !isEdit ? (entity, data) => this.#sent.set(entity, data) : undefined,
      },
    );
  }

  /** Whether a row under a replaced id stands beside its successor, and so is a new entity's placeholder. */
  #reusesAnId({ statements, shape }: Normalised): boolean {
    return statements.some(({ entity, oldKey }) => {
      if (oldKey === undefined) return false;
      const others = this.#parcel.isAddition && entity.isRetainedBy(this.author) ? 1 : 0;
      return entitiesIn(shape).filter((each) => each === entity).length + others > 1;
    });
  }
}

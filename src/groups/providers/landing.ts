// One value's way from a provider into the store.
import type { Fields, Origin } from '../../graph/index.js';
import type { UpdateSource } from '../public-types.js';
import { Commit } from '../merge/changeset.js';
import type { Entity } from '../records/entity.js';
import { checkTrail } from '../changes/feedback.js';
import type { Holder } from './bound-provider.js';
import { Intake } from '../normalise/normaliser.js';
import type { Load } from './load.js';
import { HYDRATED, INITIAL, RESTORED, type Arrival } from '../merge/precedence.js';
import { ShownPainter } from '../denormalise/views.js';

const WEAK_AGES: Partial<Record<Origin, number>> = { restored: RESTORED, hydrated: HYDRATED };

export class Landing {
  readonly intake: Intake;
  /** The value was made from what the provider showed, and writes what differs from that. */
  readonly isEdit: boolean;
  readonly #holder: Holder;
  readonly #origin: Origin;
  readonly #load: Load | undefined;
  readonly #sent = new Map<Entity, Fields>();

  constructor(holder: Holder, origin: Origin, load: Load | undefined, hasValue: boolean) {
    const isBuilt = origin === 'build' || origin === 'event';
    const isEdit = origin === 'assignment' || (isBuilt && !load && hasValue);
    const { label, store } = holder;
    this.#holder = holder;
    this.#origin = origin;
    this.#load = isBuilt ? load : undefined;
    this.isEdit = isEdit;
    this.intake = new Intake({
      label,
      seal: store.seal,
      isEdit,
      against: isEdit ? 'shown' : 'confirmed',
      lastRows: holder.listed,
    });
    this.intake.countsReferences = true;
    if (holder.rules.length && !isEdit) this.intake.onRow = (entity, data) => this.#sent.set(entity, data);
  }

  /**
   * Merges what the intake has read. `place` gives the holder its new shape. With `page`, the
   * value adds those entities to the provider's, and does not replace them.
   */
  land(place: () => void, page?: readonly Entity[]): void {
    const holder = this.#holder;
    const load = this.#load;
    const { node, store } = holder;
    const { statements } = this.intake;
    if (load) checkTrail(load.trail, node);
    if (statements.length) store.feedback.check();

    const depth = Math.max(this.intake.depth, this.isEdit || page ? holder.painter.depth : 0);
    if (depth !== holder.painter.depth) holder.painter = new ShownPainter(store.seal, depth, false);
    const arrival = this.#arrival();
    const commit = new Commit(store, this.#source(), !this.isEdit && this.#origin !== 'event', holder);
    for (const statement of statements) commit.confirm(statement, arrival);
    if (this.intake.hasDeepened) for (const { entity } of statements) commit.touch(entity);
    place();
    holder.isLanding = !this.isEdit;
    commit.finish(holder);
    holder.isLanding = false;
    if (load && commit.hasChanges) node.scheduler.cause = [...load.trail, node];

    for (const entity of page ?? holder.held) if (entity.isGone) holder.prune(entity);
    if (!this.isEdit && (holder.hook || holder.rules.length)) this.#catchUp(page);
  }

  #catchUp(page: readonly Entity[] | undefined): void {
    const { node, rules, hook } = this.#holder;
    const missed = this.#load?.missed() ?? new Map<Entity, never[]>();
    for (const rule of rules) node.scope.guard(() => rule.catchUp(missed, this.#sent));
    // The rows that were there have been told already.
    hook?.catchUp(page ? page.flatMap((entity) => missed.get(entity) ?? []) : [...missed.values()].flat());
  }

  #source(): UpdateSource {
    return this.isEdit ? 'write' : WEAK_AGES[this.#origin] ? 'cache' : 'load';
  }

  #arrival(): Arrival {
    if (this.isEdit) return this.#holder.store.now();
    const age = WEAK_AGES[this.#origin] ?? INITIAL;
    return this.#load?.arrival ?? { age, run: 0, isLocal: false, time: undefined };
  }
}

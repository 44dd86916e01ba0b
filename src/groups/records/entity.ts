import type { Fields } from '../../graph/index.js';
import { Extras, type CutView, type Overlay } from './extras.js';
import type { Key } from './ids.js';
import { NEVER, type Arrival, type Stamp, type Stamps } from './stamps.js';
import type { Table } from './table.js';

/** What keeps an entity in the store: a provider, a run, a snapshot. An entity that relates to it does too. */
export interface Retainer {
  /** The entity may show differently. */
  markChanged?(entity: Entity): void;
  /** The entity is gone for good. */
  prune?(entity: Entity): void;
  /** It must now retain `real` in place of `temporary`. */
  replace(temporary: Entity, real: Entity): void;
}

type AnyRetainer = Retainer | Entity;

/** Up to this many retainers are kept in an array, which is a quarter the size of a set. */
const FEW_RETAINERS = 16;

export const NONE: readonly never[] = [];

/** One entity's record in a store. */
export class Entity {
  status: 'unknown' | 'present' | 'removed' = 'unknown';
  /** What the server and confirmed writes have said. Relations hold shapes. */
  confirmed: Fields | undefined;
  age: number = NEVER;
  /** The latest load or `put` that gave the entity. */
  arrival: Arrival | undefined;

  /** `confirmed` under `overlay`. It outlasts a removal, for the single relations that point here. */
  shown: Fields | undefined;
  isVisible = false;
  /** `shown` with its relations filled in, to `depth` levels where they are cyclic. */
  view: Fields | undefined;
  /** What has changed since `view` was made. With only 'fields', `shown` has the right relations already. */
  stale: 'fields' | 'relations' | undefined;

  /** Most entities have one. */
  #retainers: AnyRetainer | AnyRetainer[] | Set<AnyRetainer> | undefined;
  /** The entities that its relations point to. Most have one. */
  #children: Entity | readonly Entity[] | undefined;
  #extras: Extras | undefined;
  /** The last commit to have visited it. */
  visit = 0;
  /** Its index in the flat list that was last rendered with it. Most entities are in one, and need no search. */
  place = 0;

  constructor(
    readonly table: Table,
    readonly key: Key,
  ) {}

  get extras(): Extras {
    return (this.#extras ??= new Extras());
  }

  /** The extras, for reading: this makes none. */
  get rare(): Readonly<Extras> | undefined {
    return this.#extras;
  }

  get stamps(): Stamps | undefined {
    return this.#extras?.stamps;
  }

  get absence(): Stamp | undefined {
    return this.#extras?.absence;
  }

  get overlay(): Overlay | undefined {
    return this.#extras?.overlay;
  }

  set overlay(overlay: Overlay | undefined) {
    this.table.store.overlays += Number(!!overlay) - Number(!!this.overlay);
    this.extras.overlay = overlay;
  }

  get depth(): number {
    return this.#extras?.depth ?? 0;
  }

  /** The views at each depth that was asked for, where relations are cyclic. */
  get views(): Map<number, CutView> | undefined {
    return this.#extras?.views;
  }

  /** The record that took this one's place, when the server gave the real id. */
  get successor(): Entity | undefined {
    return this.#extras?.successor;
  }

  /** The temporary ids that it has had, oldest first. */
  get aliases(): readonly Key[] | undefined {
    return this.#extras?.aliases;
  }

  get isFreed(): boolean {
    return !!this.#extras?.isFreed;
  }

  /** What the app sees. */
  get value(): Fields | undefined {
    return this.isVisible ? this.view : undefined;
  }

  get current(): Entity {
    return this.successor?.current ?? this;
  }

  /** Neither shown, nor able to come back by a run ending. */
  get isGone(): boolean {
    return this.status !== 'present' && !this.overlay?.mayExist;
  }

  /** It shows as removed, which an entity that nothing has given does not. */
  get isRemoved(): boolean {
    return !(this.overlay?.presence ?? this.status !== 'removed');
  }

  get children(): readonly Entity[] {
    const children = this.#children;
    return children instanceof Entity ? [children] : (children ?? NONE);
  }

  get childCount(): number {
    const children = this.#children;
    return children instanceof Entity ? 1 : (children?.length ?? 0);
  }

  set children(children: readonly Entity[]) {
    // A copy has no spare capacity.
    this.#children = children.length > 1 ? children.slice() : children[0];
  }

  /** Its retainer, if it has just one. That is the usual case, and needs no array. */
  get soleRetainer(): AnyRetainer | undefined {
    const retainers = this.#retainers;
    return Array.isArray(retainers) || retainers instanceof Set ? undefined : retainers;
  }

  /** The array is never changed, so retainers may come and go while it is walked. */
  get retainers(): readonly AnyRetainer[] {
    const retainers = this.#retainers;
    if (!retainers || Array.isArray(retainers)) return retainers ?? NONE;
    return retainers instanceof Set ? [...retainers] : [retainers];
  }

  isRetainedBy(retainer: AnyRetainer): boolean {
    const retainers = this.#retainers;
    if (retainers === retainer) return true;
    if (Array.isArray(retainers)) return retainers.includes(retainer);
    return retainers instanceof Set && retainers.has(retainer);
  }

  addRetainer(retainer: AnyRetainer): void {
    const retainers = this.#retainers;
    if (!retainers) this.#retainers = retainer;
    else if (retainers instanceof Set) retainers.add(retainer);
    else if (!this.isRetainedBy(retainer)) this.#setRetainers(this.retainers.concat([retainer]));
  }

  /** Use `release`, which also has the entity freed. */
  deleteRetainer(retainer: AnyRetainer): void {
    const retainers = this.#retainers;
    if (retainers instanceof Set) retainers.delete(retainer);
    else this.#setRetainers(this.retainers.filter((each) => each !== retainer));
  }

  #setRetainers(all: AnyRetainer[]): void {
    this.#retainers = all.length > FEW_RETAINERS ? new Set(all) : all.length > 1 ? all : all[0];
  }
}

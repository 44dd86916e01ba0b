import type { Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { Extras, type CutView, type Overlay, type Stamps } from './extras.js';
import type { Key } from './ids.js';
import { NEVER, type Arrival, type Stamp } from '../merge/precedence.js';
import type { Table } from './table.js';

/** Whether an entity exists is decided like one more field, under this name. */
export const PRESENCE: unique symbol = Symbol();
export type FieldName = string | typeof PRESENCE;

/** What keeps an entity in the store: a provider, a run, a lease. An entity that relates to it is one too. */
export interface Keeper {
  /** Where its notice was in the last commit that had one for it. */
  noticeIndex: number;
  /** Some of the entities that it keeps show differently. */
  refresh?(changed: Entity[]): void;
  /** The entity is gone for good. */
  prune?(entity: Entity): void;
  /** It now keeps `real` in place of `temporary`. */
  replace(temporary: Entity, real: Entity): void;
}
export type Owner = Keeper | Entity;

/** What one load or write says of one entity. */
export interface Statement {
  readonly entity: Entity;
  /** Relations hold shapes. An `undefined` member clears its field. */
  readonly fields: Fields;
  /** Whether the entity exists, if it says. */
  readonly presence: boolean | undefined;
  /** For a removal, the id as it was given. */
  readonly id?: Id;
  readonly version?: Stamp['version'];
  /** How many levels of cyclic relations the data had. */
  readonly depth?: number;
  /** For another tab's write: the values that it replaced there, if the entity was not new. */
  readonly replaced?: Fields | undefined;
  /** Only fills in what nothing else has given. */
  readonly isWeak?: boolean;
}

/** Up to this many owners are kept in an array, which is a quarter the size of a set. */
const FEW_OWNERS = 16;

const NONE: readonly never[] = [];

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

  /** Most entities have one owner. An array is replaced and never changed, so it can be handed out. */
  #owners: Owner | Owner[] | Set<Owner> | undefined;
  /** The entities that its relations point to. Most have one. */
  #children: Entity | readonly Entity[] | undefined;
  #extras: Extras | undefined;
  /** The last commit to have visited it. */
  visit = 0;
  /** Its index in the flat list that was last rendered with it. */
  place = 0;

  constructor(
    readonly table: Table,
    readonly key: Key,
  ) {}

  get extras(): Extras {
    return (this.#extras ??= new Extras());
  }

  get stamps(): Stamps | undefined {
    return this.#extras?.stamps;
  }

  get overlay(): Overlay | undefined {
    return this.#extras?.overlay;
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

  /** The temporary ids that resolve to it, oldest first. */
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

  get children(): readonly Entity[] {
    const children = this.#children;
    return children instanceof Entity ? [children] : (children ?? NONE);
  }

  set children(children: readonly Entity[]) {
    // A copy has no spare capacity.
    this.#children = children.length > 1 ? children.slice() : children[0];
  }

  /** Whether a single keeper holds it, which is the usual case and needs no search. */
  get isPlainlyKept(): boolean {
    const owners = this.#owners;
    return !!owners && !(owners instanceof Entity || owners instanceof Set || Array.isArray(owners));
  }

  get owners(): readonly Owner[] {
    const owners = this.#owners;
    if (!owners || Array.isArray(owners)) return owners ?? NONE;
    return owners instanceof Set ? [...owners] : [owners];
  }

  /** Its index in a list that has it at most once, or -1. Most entities are in one list, and need no search. */
  placeIn(items: readonly unknown[]): number {
    return items[this.place] === this ? this.place : items.indexOf(this);
  }

  hasOwner(owner: Owner): boolean {
    const owners = this.#owners;
    if (Array.isArray(owners)) return owners.includes(owner);
    return owners === owner || (owners instanceof Set && owners.has(owner));
  }

  addOwner(owner: Owner): void {
    const owners = this.#owners;
    if (!owners) this.#owners = owner;
    else if (owners instanceof Set) owners.add(owner);
    else if (!this.hasOwner(owner)) this.#setOwners(this.owners.concat([owner]));
  }

  removeOwner(owner: Owner): void {
    const owners = this.#owners;
    if (owners instanceof Set) owners.delete(owner);
    else this.#setOwners(this.owners.filter((each) => each !== owner));
    this.table.store.collector.review(this);
  }

  #setOwners(owners: Owner[]): void {
    this.#owners = owners.length > FEW_OWNERS ? new Set(owners) : owners.length > 1 ? owners : owners[0];
  }
}

/** These entities and all that show one of them through relations. */
export function withAncestors(entities: Iterable<Entity>): Set<Entity> {
  const found = new Set(entities);
  for (const entity of found)
    for (const owner of entity.owners) if (owner instanceof Entity) found.add(owner);
  return found;
}

/** Whether an optimistic change shows in the entity, directly or through relations. */
export function isProvisional(entity: Entity): boolean {
  if (!entity.table.store.overlaid.size) return false;
  const reached = new Set([entity]);
  for (const { overlay, children } of reached) {
    if (overlay) return true;
    children.forEach((child) => reached.add(child));
  }
  return false;
}

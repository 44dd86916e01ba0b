// Detail providers, which answer from the group where they can.
import {
  AsyncDefinition,
  AsyncNode,
  HeadwatersError,
  checkFunction,
  keyedFamily,
  type BuildRef,
  type Fields,
  type Node,
  type Ref,
  type Seed,
  type Service,
} from '../../graph/index.js';
import type { ByIdOptions, Id } from '../public-types.js';
import { hasWeakFields } from '../retention/collector.js';
import type { GroupSchema } from '../records/route.js';
import type { Binder } from './binding.js';
import { toKey } from '../records/ids.js';
import { INITIAL, RESTORED, timeOf } from '../records/stamps.js';
import { tableOf } from '../tables.js';
import { currentId } from '../denormalise/render.js';
import { confirmedView } from '../denormalise/views.js';
import { spellId } from './watchers.js';

export type FetchOne = (ref: BuildRef, id: Id) => Promise<unknown>;

/** Lets the outbox hold back a load until the server knows the entity, and say under which id. */
export class ServerIds implements Service {
  resolve: ((id: Id, ref: BuildRef) => Promise<Id> | undefined) | undefined;

  clear(): void {}
}

export function byId(
  group: GroupSchema & Binder,
  fetch: FetchOne,
  options: ByIdOptions<Fields> = {},
): unknown {
  checkFunction(fetch, "byId's first argument");
  const { name, complete, whole, ...shared } = options;
  if (complete !== undefined) checkFunction(complete, '`complete`');

  async function load(ref: BuildRef, id: Id): Promise<unknown> {
    // The server knows a temporary id by the one that replaced it.
    const known = currentId(tableOf(ref.scope, group).find(toKey(id)), id);
    const later = ref.scope.root.service(ServerIds).resolve?.(known, ref);
    const entity = await fetch(ref, later ? await later : known);
    if (entity !== null && entity !== undefined) return entity;
    throw new HeadwatersError(
      'not-found',
      `${group.name} has no ${id}. Check the id, or show that it is gone.`,
    );
  }

  function answer(node: Node, id: Id): Seed | undefined {
    const table = tableOf(node.scope, group);
    const entity = table.lookUp(toKey(id));
    const value = entity?.value;
    // An optimistic field may be taken back, and would leave the detail without it.
    if (!value || (complete && !complete(confirmedView(entity)))) return;
    // One that is only optimistic has no arrival, and the server has nothing to say of it yet.
    const { arrival } = entity;
    const loadedAt = arrival ? timeOf(arrival) : Date.now();
    const isRestored = !!arrival && arrival.age !== INITIAL && hasWeakFields(entity, RESTORED);
    const isOld =
      !!arrival && (arrival.age < table.invalidatedAt || (node as AsyncNode).freshness.isStale(loadedAt));
    return { value, loadedAt, origin: isRestored ? 'restored' : 'held', isStale: isRestored || isOld };
  }

  const create = (id: Id): AsyncDefinition =>
    new AsyncDefinition({
      Node: AsyncNode,
      build: (ref: Ref) => load(ref as BuildRef, id),
      seed: (node) => answer(node, id),
      options: { ...shared, group: (whole ? group.whole() : group) as never },
    });
  const members = keyedFamily(create, name, ([id]) => spellId(id, group), `${group.name}.byId`);
  // Making a member checks the options, and tells the family what its members depend on.
  members(0);
  return members;
}

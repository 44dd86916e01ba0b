// Whether a saved provider may show in a live one, and as what.
import type { AsyncNode, Fields, Node, Seed } from '../../graph/index.js';
import { isSameList, setField } from '../../groups/extension/records.js';
import type { SavedProvider } from '../snapshot/format.js';
import { linksIn, type Link } from '../snapshot/link.js';
import { resolveLink, tablesByName } from '../snapshot/load-entities.js';
import { bindingsOf, boundProviderOf, isPaginated, kindOf, seedValue } from '../snapshot/save-provider.js';
import type { SeedSource } from './seeds.js';

/** Whether a live provider has nothing better than what a snapshot of this origin would give it. */
export function isWeakerThan(origin: SeedSource['origin'], node: Node): boolean {
  // Only a page that was fetched here knows its edges.
  const hasFetchedPage = isPaginated(node) && node.window.pages.some(({ edges }) => edges.end);
  if (node.wasAssigned || hasFetchedPage) return false;
  if (node.seeded) return origin === 'hydrated' && node.seeded !== 'held';
  return !node.isAsync || !(node as AsyncNode).loaded.hasValue;
}

export function fits(saved: Pick<SavedProvider, 'kind' | 'bindings'>, node: Node): boolean {
  return saved.kind === kindOf(node) && isSameList(saved.bindings, bindingsOf(node));
}

/** Gives `undefined` if the saved value no longer fits the provider. Its entities must be in the store. */
export function seedFrom(saved: SavedProvider, node: Node, origin: SeedSource['origin']): Seed | undefined {
  if (!fits(saved, node)) return;
  const tables = tablesByName(boundProviderOf(node)?.tables ?? []);
  for (const link of linksIn(saved.value)) {
    const entity = resolveLink(link, tables);
    if (link === saved.value && node.isAsync && (!entity || entity.isGone)) return;
    entity?.table.depths.set(link, saved.depth);
    // A list sorts newcomers against its rows as they were given.
    if (saved.paging) fillIn(link, entity?.view);
  }
  return { value: seedValue(saved), origin, loadedAt: saved.loadedAt, isStale: true };
}

function fillIn(link: Link, view: Fields = {}): void {
  for (const name of Object.keys(view))
    if (!Object.hasOwn(link, name)) setField(link as unknown as Fields, name, view[name]);
}

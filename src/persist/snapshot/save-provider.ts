// One provider's state, to and from its saved form.
import { AsyncNode, type Definition, type Node } from '../../graph/index.js';
import type { BindingSchema, LinkTo } from '../../groups/extension/snapshots.js';
import type { BoundProvider } from '../../groups/extension/store.js';
import type { Loaded, PaginatedNode } from '../../pagination/index.js';
import type { SavedProvider } from './format.js';
import { linkedValue } from './save-entities.js';
import { sourcesOf } from './sources-of.js';

/** What a provider is saved under. Members of a family that share a name differ by their arguments. */
export function savedName(definition: Definition): string | undefined {
  const { name, key, owner } = definition;
  return !name || owner === definition || name.endsWith(`(${key})`) ? name : `${name}(${key})`;
}

/** Not by `instanceof`, which would bundle pagination with an app that has none. */
export function isPaginated(node: Node): node is PaginatedNode {
  return 'window' in node;
}

export function kindOf(node: Node): SavedProvider['kind'] {
  return isPaginated(node) ? 'paginated' : node.isAsync ? 'async' : 'sync';
}

/** Where a provider's entities are, to tell whether a saved value still fits it. */
export function bindingsOf({ definition }: Node): string[] {
  const bindings = definition.bindings as unknown as BindingSchema[];
  return bindings
    .map(
      ({ groups, path, form = 'values' }) =>
        `${groups
          .map(({ name }) => name)
          .sort()
          .join('|')}:${path.join('.')}:${form}`,
    )
    .sort();
}

export function boundProviderOf({ attachment }: Node): BoundProvider | undefined {
  return attachment as BoundProvider | undefined;
}

/** Gives `undefined` if the provider has no value that is worth saving. */
export function saveProvider(node: Node, name: string, linkTo?: LinkTo): SavedProvider | undefined {
  const loaded = node instanceof AsyncNode ? node.loaded : undefined;
  // While it reloads, its value is for arguments that no longer hold.
  if (loaded ? !loaded.hasValue || loaded.isReloading : !node.hasValue) return;
  const provider = boundProviderOf(node);
  const plain = isPaginated(node) ? node.list!.items : loaded ? loaded.value : node.state;
  const value = provider ? linkedValue(provider.hook?.settledShape ?? provider.shape, linkTo) : plain;
  const now = Date.now();
  const loadedAt = node instanceof AsyncNode ? Math.max(node.freshness.loadedAt, 0) : now;
  return {
    name,
    kind: kindOf(node),
    bindings: bindingsOf(node),
    value,
    depth: provider?.viewer.depth ?? 0,
    loadedAt,
    usedAt: now,
    sources: sourcesOf(node),
    ...(isPaginated(node) && { paging: savePaging(node, (value as unknown[]).length) }),
  };
}

function savePaging(
  { list, window, rows }: PaginatedNode,
  confirmedCount: number,
): SavedProvider['paging'] & {} {
  const { left, joined } = rows.confirmed;
  return {
    total:
      list!.total === undefined
        ? undefined
        : list!.total + confirmedCount - list!.items.length - rows.pendingOutOfView,
    wayBack: window.wayBack,
    pages: window.pages.map(({ cursor, beyond, total, size, keys, shift }) => ({
      cursor,
      previous: beyond.start,
      next: beyond.end,
      total,
      size,
      keys,
      left: left - shift.left,
      joined: joined - shift.joined,
    })),
  };
}

/** The value in the form that the provider's own load would give. */
export function seedValue({ value, paging }: SavedProvider): unknown {
  if (!paging) return value;
  const pages = paging.pages.map(({ cursor, previous, next, total, size, keys, left, joined }) => ({
    cursor,
    beyond: { start: previous, end: next },
    total,
    size,
    keys,
    shift: { left: -left, joined: -joined },
    edges: { start: undefined, end: undefined },
  }));
  return {
    items: value as unknown[],
    total: paging.total,
    window: { pages, wayBack: paging.wayBack },
  } satisfies Loaded;
}

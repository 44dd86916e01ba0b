// What the recorder needs to know of a live provider.
import { AsyncNode, statusOf, type Node } from '../../graph/index.js';
import type { Table } from '../../groups/extension/records.js';
import type { SavedProvider } from '../snapshot/format.js';
import { storedLink } from '../snapshot/save-entities.js';
import { boundProviderOf, isPaginated, saveProvider } from '../snapshot/save-provider.js';

/** The answers that say that a result is gone, or is no longer this user's to see. */
const GONE: readonly unknown[] = [403, 404, 410];

export function isRestorable({ blueprint }: Node): boolean {
  return !!blueprint.options.restorable && !blueprint.fixed;
}

/** Whether it may hold a table's entities, directly or through relations. */
export function shows(node: Node, table: Table): boolean {
  return !!boundProviderOf(node)?.tables.some(({ reachable }) => reachable.has(table));
}

/** Whether changes in its groups move its rows. */
export function followsGroups(node: Node): boolean {
  const provider = boundProviderOf(node);
  return !!provider && (!!provider.hook || provider.rules.length > 0);
}

/** Whether what is saved of it must leave the storage. While it reloads, that is for arguments that no longer hold. */
export function isVoid(node: Node): boolean {
  if (!(node instanceof AsyncNode)) return false;
  const { error, isReloading } = node.loaded;
  return (
    isReloading ||
    GONE.includes(statusOf(error)) ||
    (error as { code?: unknown } | null)?.code === 'not-found'
  );
}

/** A provider as a storage keeps it, if it has a value that is worth saving. */
export function storeProvider(node: Node, name: string): SavedProvider | undefined {
  let hasRelations = false;
  const saved = saveProvider(node, name, (entity, locals, bareId) => {
    hasRelations ||= !!entity.rare?.keepsLastValue;
    return storedLink(entity, locals, bareId);
  });
  return saved && hasRelations ? { ...saved, hasRelations } : saved;
}

/** Equal for as long as the provider's record would be, whatever happens to its entities' fields. */
export function signatureOf(node: Node, loadedAt?: number): unknown[] {
  const provider = boundProviderOf(node);
  const rows = provider && [provider.revision, provider.hook?.settledShape];
  if (!(node instanceof AsyncNode)) return rows ?? [node.state];
  const { value, hasValue } = node.loaded;
  const paginated = isPaginated(node) ? node : undefined;
  const content = rows ?? [paginated ? paginated.list?.items : value];
  return [...content, paginated?.window, hasValue, isVoid(node), loadedAt ?? node.freshness.loadedAt];
}

export function isSameSignature(a: readonly unknown[] | undefined, b: readonly unknown[]): boolean {
  return a?.length === b.length && a.every((part, index) => Object.is(part, b[index]));
}

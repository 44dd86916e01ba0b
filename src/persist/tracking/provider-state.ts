// What the recorder needs to know of a live provider.
import { AsyncNode, statusOf, type Node } from '../../graph/index.js';
import type { Table } from '../../groups/index.js';
import { PaginatedNode } from '../../pagination/index.js';
import { boundProviderOf } from '../snapshot/save-provider.js';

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

/** Equal for as long as the provider's record would be, whatever happens to its entities' fields. */
export function signatureOf(node: Node, loadedAt?: number): unknown[] {
  const provider = boundProviderOf(node);
  const rows = provider && [provider.revision, provider.hook?.settledShape];
  if (!(node instanceof AsyncNode)) return rows ?? [node.state];
  const { value, hasValue } = node.loaded;
  const isPaginated = node instanceof PaginatedNode;
  const content = rows ?? [isPaginated ? node.list?.items : value];
  return [
    ...content,
    isPaginated && node.window,
    hasValue,
    isVoid(node),
    loadedAt ?? node.freshness.loadedAt,
  ];
}

export function isSameSignature(a: readonly unknown[] | undefined, b: readonly unknown[]): boolean {
  return a?.length === b.length && a.every((part, index) => Object.is(part, b[index]));
}

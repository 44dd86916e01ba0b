import {
  AsyncNode,
  Definition,
  HeadwatersError,
  check,
  isObject,
  type AnyFamily,
  type AnyProvider,
  type Container,
  type Node,
  type Scope,
} from '../../graph/index.js';
import { nodesOf, scopeOf } from '../seeding/scope-of.js';
import { byName, saveAll, writeSnapshot, type Complain } from '../snapshot/capture.js';
import type { SavedProvider } from '../snapshot/format.js';
import { savedName } from '../snapshot/save-provider.js';
import { Shelf } from '../snapshot/shelf.js';
import { withoutArguments } from './sources.js';

export interface DehydrateOptions {
  /** The providers and families that go into the snapshot, with their entities. Each needs a name. */
  only?: readonly (AnyProvider | AnyFamily)[];
}

export const refuse: Complain = (error) => {
  throw error;
};

export function missingName(label: string): HeadwatersError {
  const message = `${label} cannot be sent to the browser without a name. Give it, or its family, a \`name\`.`;
  return new HeadwatersError('missing-name', message);
}

/** The snapshot of just these providers. The arguments of those that they depend on, such as a token, stay out too. */
export function snapshotOf(scope: Scope, nodes: ReadonlyMap<string, Node>, complain: Complain): string {
  const included = new Set(Array.from(nodes.values(), ({ label }) => `provider:${label}`));
  const discreet = (saved: SavedProvider): SavedProvider => ({
    ...saved,
    sources: [...new Set(saved.sources.map((name) => (included.has(name) ? name : withoutArguments(name))))],
  });
  const shelf = new Shelf(scope);
  try {
    return writeSnapshot(saveAll(nodes).map(discreet), shelf, undefined, complain);
  } finally {
    shelf.close();
  }
}

function isSentByDefault(node: Node): boolean {
  const { blueprint, definition } = node;
  return !!blueprint.options.restorable || (node instanceof AsyncNode && node.fetches && !!definition.name);
}

function listedIn(scope: Scope, only: readonly unknown[]): Node[] {
  const isListable = (each: unknown): boolean =>
    each instanceof Definition || (typeof each === 'function' && 'invalidateIn' in each && !('run' in each));
  check(Array.isArray(only) && only.every(isListable), '`only`', 'an array of providers and families');
  const definitions = only.filter((each) => each instanceof Definition);
  const members = nodesOf(scope).filter(({ definition }) => only.includes(definition.owner));
  const unnamed = [...definitions, ...members.map(({ definition }) => definition)].find(
    (each) => !savedName(each),
  );
  if (unnamed) throw missingName(`In \`only\`, ${unnamed.label}`);
  return [...new Set([...members, ...definitions.flatMap((each) => scope.find(each) ?? [])])];
}

/**
 * The confirmed state of the providers in `only`, as text that is safe inside an HTML script element.
 * Without `only`, it has every named provider that fetches, and the restorable ones.
 */
export function dehydrate(container: Container, options: DehydrateOptions = {}): string {
  const scope = scopeOf(container);
  const isValid: boolean = isObject(options as unknown) && !Array.isArray(options as unknown);
  check(isValid, 'The options', 'an object, such as { only: [provider] }');
  const { only } = options;
  const isListed = only !== undefined;
  const complain: Complain = (error) =>
    isListed || error.code !== 'not-serialisable' ? refuse(error) : scope.report(error);
  const chosen = isListed ? listedIn(scope, only) : nodesOf(scope).filter(isSentByDefault);
  // The browser would take a value that storage gave for one that the server had loaded.
  const nodes = chosen.filter((node) => node.seeded !== 'restored' || !node.isAsync);
  return snapshotOf(scope, byName(nodes, complain), complain);
}

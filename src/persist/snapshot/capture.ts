// Makes a snapshot's text from a container's providers.
import { HeadwatersError, isPortable, type Node } from '../../graph/index.js';
import { encode } from './codec.js';
import type { SavedProvider, Snapshot } from './format.js';
import { duplicateName } from './save-entities.js';
import { saveProvider, savedName } from './save-provider.js';
import type { Shelf } from './shelf.js';

export type Complain = (error: HeadwatersError) => void;

export function notSerialisable(name: string, problem: string, cause?: unknown): HeadwatersError {
  return new HeadwatersError('not-serialisable', `${name} is not saved: ${problem}. Use plain data.`, {
    cause,
  });
}

/** The nodes that can be saved, by name. Two with one name are both left out. */
export function byName(nodes: readonly Node[], complain: Complain): Map<string, Node> {
  const named = new Map<string, Node>();
  const repeated = new Set<string>();
  for (const node of nodes) {
    const name = savedName(node.definition);
    if (!name) {
      complain(
        new HeadwatersError(
          'missing-name',
          'A restorable provider has no name. Give it, or its family, a `name`.',
        ),
      );
    } else if (!isPortable(node.definition.key)) {
      complain(notSerialisable(name, 'one of its arguments compares by identity'));
    } else if (named.has(name)) repeated.add(name);
    else named.set(name, node);
  }
  for (const name of repeated) {
    named.delete(name);
    complain(duplicateName('providers', name));
  }
  return named;
}

export function saveAll(nodes: ReadonlyMap<string, Node>): SavedProvider[] {
  return [...nodes].flatMap(([name, node]) => saveProvider(node, name) ?? []);
}

/** A provider that cannot be serialised is left out and named; the rest are saved. */
export function writeSnapshot(
  providers: readonly SavedProvider[],
  shelf: Shelf,
  version: Snapshot['version'],
  complain: Complain,
): string {
  const write = (included: readonly SavedProvider[]): string => {
    const groups = shelf.groupsFor(included.map(({ value }) => value));
    return encode({ version, savedAt: Date.now(), providers: included, groups } satisfies Snapshot);
  };
  const canWrite = (saved: SavedProvider): boolean => {
    try {
      return !!write([saved]);
    } catch (error) {
      complain(
        error instanceof HeadwatersError
          ? error
          : notSerialisable(saved.name, (error as Error).message, error),
      );
      return false;
    }
  };
  try {
    return write(providers);
  } catch {
    return write(providers.filter(canWrite));
  }
}

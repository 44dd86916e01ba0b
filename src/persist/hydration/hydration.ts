import { AsyncNode, startWeakTimer, type Container, type Node } from '../../graph/index.js';
import { HydratedArchive } from './hydrated-archive.js';
import { byName, saveAll, writeSnapshot, type Complain } from '../snapshot/capture.js';
import { DEFAULT_MAX_AGE, readSnapshot } from '../snapshot/format.js';
import { nodesOf, scopeOf } from '../seeding/scope-of.js';
import { Seeds } from '../seeding/seeds.js';
import { Shelf } from '../snapshot/shelf.js';

/** The least time that a snapshot waits for its providers. */
const FIVE_MINUTES = 300_000;

function isDehydrated(node: Node): boolean {
  // The client would take a value that storage gave for one that the server had loaded.
  if (node.seeded === 'restored' && node.isAsync) return false;
  return (
    !!node.blueprint.options.restorable ||
    (node instanceof AsyncNode && node.fetches && !!node.definition.name)
  );
}

/**
 * The confirmed state of the named providers that fetch and of the restorable ones, as text that is
 * safe inside an HTML script element.
 */
export function dehydrate(container: Container): string {
  const scope = scopeOf(container);
  const complain: Complain = (error) => {
    if (error.code !== 'not-serialisable') throw error;
    scope.report(error);
  };
  const shelf = new Shelf(scope);
  try {
    return writeSnapshot(
      saveAll(byName(nodesOf(scope).filter(isDehydrated), complain)),
      shelf,
      undefined,
      complain,
    );
  } finally {
    shelf.close();
  }
}

/** Gives providers the values that `dehydrate` took. A bad snapshot goes to `onError` and changes nothing. */
export function hydrate(container: Container, snapshot: string): void {
  const scope = scopeOf(container);
  const read = scope.guard(() => readSnapshot(snapshot, undefined, DEFAULT_MAX_AGE));
  if (!read) return;
  const seeds = scope.root.service(Seeds);
  const archive = new HydratedArchive(scope);
  const clear = (): void => {
    cancel?.();
    seeds.close(archive);
    scope.services.delete(archive);
  };
  // What no provider has asked for by then goes, like any fetched data that nobody uses.
  const keepAlive = scope.fetchedKeepAlive;
  const cancel =
    keepAlive === true ? undefined : startWeakTimer(Math.max(Number(keepAlive), FIVE_MINUTES), clear);
  scope.services.set(archive, { clear });
  seeds.open(archive);
  archive.load(read);
}

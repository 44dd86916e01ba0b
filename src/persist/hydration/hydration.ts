import { startWeakTimer, type Container, type Scope, type ServedSnapshot } from '../../graph/index.js';
import { scopeOf } from '../seeding/scope-of.js';
import { Seeds } from '../seeding/seeds.js';
import { parseSnapshot, type Snapshot } from '../snapshot/format.js';
import { savedName } from '../snapshot/save-provider.js';
import { History, keyOf } from './history.js';
import { HydratedSnapshot } from './hydrated-snapshot.js';

/** The least time that a snapshot waits for its providers. */
const FIVE_MINUTES = 300_000;

const namesIn = ({ providers }: Snapshot): Set<string> => new Set(providers.map(({ name }) => name));

interface Options {
  /** The snapshot only serves to make HTML, so nothing is loaded for it. */
  readonly isPassive?: boolean;
  readonly onClose?: () => void;
}

/** Opens a snapshot in a container, unless it has taken that one already. Returns whether it did. */
export function receive(scope: Scope, text: string, { isPassive = false, onClose }: Options = {}): boolean {
  const history = scope.service(History);
  const key = keyOf(text);
  const snapshot = history.taken.has(key) ? undefined : scope.guard(() => parseSnapshot(text));
  if (!snapshot) return false;
  history.add(key, namesIn(snapshot));
  const seeds = scope.root.service(Seeds);
  const hydrated = new HydratedSnapshot(scope, snapshot, isPassive);
  const clear = (): void => {
    cancel?.();
    seeds.close(hydrated);
    scope.services.delete(hydrated);
    onClose?.();
  };
  // What no provider has asked for by then goes, like any fetched data that nobody uses.
  const keepAlive = scope.fetchedKeepAlive;
  const cancel =
    keepAlive === true ? undefined : startWeakTimer(Math.max(Number(keepAlive), FIVE_MINUTES), clear);
  scope.services.set(hydrated, { clear });
  seeds.open(hydrated);
  scope.batch(() => hydrated.open(snapshot));
  return true;
}

/** Whether the container had this snapshot before a reset, so that it is the last user's. */
export function isFromBeforeReset(scope: Scope, text: string): boolean {
  return scope.service(History).isFromBeforeReset(keyOf(text));
}

/** Counts a snapshot as one from before a reset. */
export function retire(scope: Scope, text: string): void {
  scope.service(History).retire(keyOf(text));
}

/** A snapshot as a renderer needs it, to make the server's HTML or to match it. A bad one has no providers. */
export function serve(scope: Scope, text: string): ServedSnapshot {
  const history = scope.service(History);
  const { resets } = scope;
  const key = keyOf(text);
  let names = history.taken.get(key);
  const served: ServedSnapshot = history.served.get(key) ?? {
    scope,
    get names() {
      try {
        return (names ??= namesIn(parseSnapshot(text)));
      } catch {
        return (names = new Set());
      }
    },
    get isIntact() {
      return scope.resets === resets && history.taken.has(key) && history.isIntact;
    },
    has(node) {
      const name = savedName(node.definition);
      return !!name && this.names.has(name) && scope.find(node.definition) === node;
    },
    replay: (into) => void receive(into, text, { isPassive: true }),
  };
  history.served.set(key, served);
  return served;
}

/**
 * Gives providers the values that `dehydrate` took, unless they have later ones. A bad snapshot goes
 * to `onError` and changes nothing.
 */
export function hydrate(container: Container, snapshot: string): void {
  const scope = scopeOf(container);
  const all = (scope.root.served ??= new Set());
  const onClose = (): void => {
    all.delete(served);
    scope.service(History).served.delete(keyOf(snapshot));
  };
  if (!receive(scope, snapshot, { onClose })) return;
  const served = serve(scope, snapshot);
  all.add(served);
}

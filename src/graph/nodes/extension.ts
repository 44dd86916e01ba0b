// How other layers take part in the graph, which knows nothing of them.
import type { Node } from './node.js';
import type { Scope } from './scope.js';

/** How a value reaches a provider. */
export type Origin = 'build' | 'event' | 'assignment' | Seed['origin'];

/** A first value that no build made. */
export interface Seed {
  readonly value: unknown;
  readonly origin: 'held' | 'hydrated' | 'restored';
  /** When the value was loaded, by the wall clock. */
  readonly loadedAt: number;
  /** Whether a load should follow at once. */
  readonly isStale: boolean;
  /** The value is still on its way from a server: the provider stays loading, and starts no load. */
  readonly isAwaited?: boolean;
}

/** A server's snapshot that a container was given. */
export interface ServedSnapshot {
  /** The container that it was given to. */
  readonly scope: Scope;
  /** Whether no entity has changed since it came, so that the container still shows what the server did. */
  readonly isIntact: boolean;
  /** The names of its providers. */
  readonly names: ReadonlySet<string>;
  has(node: Node): boolean;
  /** Hydrates another container with it, as fresh. */
  replay(into: Scope): void;
}

/** Exposed in place of a value that has gone. An async provider shows the error. */
export class Withheld {
  constructor(
    readonly error: unknown,
    /** Given while the value may yet come back by itself. */
    readonly lastValue?: unknown,
  ) {}
}

/** Follows one provider's state. It may push a new value with `node.patch`, which causes no rebuild. */
export interface Attachment {
  loadStarted(): void;
  /** Called for every load, after `accept` if it gave a value. */
  loadEnded(): void;
  /** Gives what to expose in place of `value`. Throws to refuse it. */
  accept(value: unknown, origin: Origin): unknown;
  /** The provider watches all of `source`. Throws to refuse that. */
  watching(source: Node): void;
  /** Works out the value that `node.markPatch` promised, and gives it to `node.patch`. */
  flush?(): void;
  detach(): void;
}

/** What the `group` option holds. */
export interface Attachable {
  /** A child container that overrides this has its own state of the provider. */
  readonly group: object;
  attach(node: Node, bindings: readonly this[]): Attachment;
}

/** What `invalidate` takes. */
export interface Invalidatable {
  invalidateIn(scope: Scope): void;
  /** For `refetch`: marks what a group holds as old, and gives the nodes that show it. */
  outdateIn?(scope: Scope): Iterable<Node>;
}

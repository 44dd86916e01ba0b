import {
  upstreamOf,
  type AsyncNode,
  type Node,
  type Scope,
  type ServedSnapshot,
  type Service,
} from '../graph/index.js';
import { serve, snapshotOfOne, streamedName } from '../persist/internal.js';
import { Claims } from '../react/internal.js';
import { Replicas, type HtmlRead, type Page } from '../watching/index.js';
import { scriptOf, type Message } from './messages.js';
import { sweepLater, type Sweepable } from './sweeper.js';

const MOST_QUIET_MINUTES = 5;

const emptyMessage = (isFirst: boolean): Message => ({
  isFirst,
  chunks: [],
  views: [],
  awaited: [],
  abandoned: [],
});

function followsStream(node: Node): boolean {
  return upstreamOf(node).some((each) => each.isAsync && !(each as AsyncNode).fetches);
}

/**
 * A page on the server. Its components read a replica that has only what the browser is sent, and
 * that makes no request. The container itself loads just what they suspend on.
 */
export class ServerPage implements Page, Service, Sweepable {
  readonly isFromBeforeReset = false;
  readonly #chunks: ServedSnapshot[] = [];
  readonly #awaited = new Set<Node>();
  /** Those that have been sent, or cannot be. */
  readonly #settled = new Set<Node>();
  #message = emptyMessage(true);
  #quietMinutes = 0;

  constructor(readonly root: Scope) {
    // What one provider depends on is loaded once, though another needs it much later in the page.
    Claims.of(root).isKept = true;
    root.service(Replicas).isKept = true;
  }

  standIn(read: HtmlRead): Node | undefined {
    const { node, suspends, place } = read;
    this.#quietMinutes = 0;
    sweepLater(this);
    let copy = this.#copyFor(read);
    if (node.isAsync && !copy.hasValue && !this.#settled.has(node)) {
      if (suspends) node.update();
      if (node.hasValue) this.#send(node, suspends);
      else if (suspends) this.#announce(node as AsyncNode);
      copy = this.#copyFor(read);
    }
    if (suspends && !copy.hasValue) return;
    // The rest of the page reads the copy, so a connection need not stay open. After this render's claim.
    if (copy.hasValue && followsStream(node)) queueMicrotask(() => Claims.of(this.root).release(node));
    const nested = this.#chunks.flatMap(({ scope }, index) =>
      scope !== this.root && node.scope.lineage.includes(scope) ? index : [],
    );
    if (this.#chunks.length) this.#message.views.push([place, [this.#chunks.length, ...nested]]);
    return copy;
  }

  /** The script for all that is new since the last one, if anything is. */
  flush(): string | undefined {
    const message = this.#message;
    const { chunks, views, awaited, abandoned } = message;
    if (![chunks, views, awaited, abandoned].some(({ length }) => length)) return;
    this.#message = emptyMessage(false);
    return scriptOf(message);
  }

  sweep(): boolean {
    const claims = Claims.of(this.root);
    const isWaiting = [...claims.attempts].some(({ waits }) => waits.size);
    if (isWaiting || ++this.#quietMinutes < MOST_QUIET_MINUTES) return false;
    // Not disposed, so that a component which renders even later still works.
    claims.clear(true);
    this.root.reset();
    return true;
  }

  clear(): void {}

  #copyFor({ node, above }: HtmlRead): Node {
    const chunks = this.#chunks.filter(({ scope }) => node.scope.lineage.includes(scope));
    return this.root.service(Replicas).copyOf(node, [...above, ...chunks]);
  }

  #send(node: Node, suspends: boolean): void {
    const { scope } = node;
    try {
      const text = snapshotOfOne(node);
      this.#chunks.push(serve(scope, text));
      this.#message.chunks.push({ name: streamedName(node)!, text, depth: scope.lineage.length - 1 });
      this.#settled.add(node);
    } catch (error) {
      if (!suspends) return;
      this.#abandon(node);
      // One without a name that is derived from other loads most likely makes no request of its own.
      if (node.definition.name || !node.dependencies.live.some(({ source }) => source.isAsync))
        scope.report(error);
    }
  }

  #announce(node: AsyncNode): void {
    if (!node.state.isLoading) return this.#abandon(node);
    const name = node.scope === this.root && !this.#awaited.has(node) && streamedName(node);
    if (!name) return;
    this.#awaited.add(node);
    this.#message.awaited.push(name);
  }

  #abandon(node: Node): void {
    this.#settled.add(node);
    if (this.#awaited.has(node)) this.#message.abandoned.push(streamedName(node)!);
  }
}

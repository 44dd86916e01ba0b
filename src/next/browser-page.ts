import type { Node, Scope, ServedSnapshot, Service } from '../graph/index.js';
import { AwaitedProviders, receive, serve } from '../persist/internal.js';
import { FirstStates, nodeAsServed, type HtmlRead, type Page } from '../watching/index.js';
import { inbox, type Chunk, type Message, type View } from './messages.js';

/** A streamed page in the browser. It takes each chunk as it comes, and shows each component those that the server did. */
export class BrowserPage implements Page, Service {
  isFromBeforeReset = false;
  readonly #awaited: AwaitedProviders;
  readonly #views = new Map<string, { readonly chunks: readonly Chunk[]; readonly view: View }>();
  readonly #heard = new WeakSet<Message>();
  readonly #served = new WeakMap<Chunk, ServedSnapshot>();
  /** All that the container has taken from this page. */
  readonly #snapshots = new Set<ServedSnapshot>();
  #chunks: Chunk[] = [];

  constructor(readonly root: Scope) {
    root.service(FirstStates);
    this.#awaited = root.service(AwaitedProviders);
    this.#catchUp();
  }

  add(snapshot: ServedSnapshot): void {
    this.#snapshots.add(snapshot);
  }

  standIn({ node, suspends, place, above }: HtmlRead): Node | undefined {
    this.#catchUp();
    const { chunks, view } = this.#views.get(place) ?? { chunks: [], view: [0] };
    const [count, ...nested] = view;
    const seen = chunks.slice(0, count).filter(({ depth }, index) => !depth || nested.includes(index));
    const snapshots = [...above, ...seen.map((chunk) => this.#take(chunk, node.scope))];
    const hasSameEntities =
      snapshots.length > 0 &&
      snapshots.length === this.#snapshots.size &&
      snapshots.every(({ isIntact }) => isIntact);
    return nodeAsServed(node, suspends, { snapshots, hasSameEntities, isExhaustive: true });
  }

  /**
   * Hears each message as its script runs. Returns the function that stops that. Only a committed
   * page empties the inbox, since React may drop a render together with its container.
   */
  follow(): () => void {
    const messages = inbox();
    const review = (): void => {
      this.#catchUp();
      messages.length = 0;
      // The server has gone quiet for good, as when its render timed out.
      if (document.readyState !== 'loading') this.#awaited.release();
    };
    messages.push = (...added) => {
      Array.prototype.push.apply(messages, added);
      review();
      return 0;
    };
    document.addEventListener('readystatechange', review);
    review();
    return () => {
      Reflect.deleteProperty(messages, 'push');
      document.removeEventListener('readystatechange', review);
    };
  }

  clear(): void {
    this.isFromBeforeReset = true;
  }

  #catchUp(): void {
    for (const message of inbox()) if (!this.#heard.has(message)) this.#hear(message);
  }

  #hear(message: Message): void {
    this.#heard.add(message);
    if (message.isFirst) this.#chunks = [];
    const chunks = this.#chunks;
    chunks.push(...message.chunks);
    for (const [place, view] of message.views) this.#views.set(place, { chunks, view });
    if (!this.isFromBeforeReset) for (const name of message.awaited) this.#awaited.expect(name);
    // A nested container's chunk waits for a component that knows which container that is.
    const shared = message.chunks.filter(({ depth }) => !depth);
    for (const chunk of shared) this.#take(chunk, this.root);
    this.#awaited.release([...shared.map(({ name }) => name), ...message.abandoned]);
  }

  #take(chunk: Chunk, { lineage }: Scope): ServedSnapshot {
    const scope = lineage.at(-1 - chunk.depth)!;
    const known = this.#served.get(chunk);
    if (known?.scope === scope) return known;
    if (!this.isFromBeforeReset) receive(scope, chunk.text);
    const served = serve(scope, chunk.text);
    this.#served.set(chunk, served);
    this.add(served);
    return served;
  }
}

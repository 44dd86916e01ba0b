// The two ends of a stream of snapshots, in which each provider is sent as its component renders.
import {
  isPortable,
  type AsyncNode,
  type Node,
  type Scope,
  type Seed,
  type Service,
} from '../../graph/index.js';
import { Seeds, type Offer, type SeedSource } from '../seeding/seeds.js';
import { savedName } from '../snapshot/save-provider.js';
import { byName } from '../snapshot/capture.js';
import { missingName, refuse, snapshotOf } from './dehydrate.js';

/** A `byId` provider needs no name: its entity is sent, and it answers from that. */
export function streamedName({ definition, blueprint, label }: Node): string | undefined {
  if (isPortable(definition.key)) return savedName(definition) ?? (blueprint.seed && label);
}

/** The snapshot of one provider. Throws if it cannot be sent. */
export function snapshotOfOne(node: Node): string {
  const name = streamedName(node);
  if (!node.definition.name && !name) throw missingName(`A component suspends on ${node.label}, which`);
  return snapshotOf(node.scope, name ? new Map([[name, node]]) : byName([node], refuse), refuse);
}

/** In the browser: the providers that the server is still loading. They wait for it, and make no request. */
export class AwaitedProviders implements SeedSource, Service {
  readonly origin = 'hydrated';
  readonly #waiting = new Map<string, AsyncNode[]>();
  readonly #root: Scope;

  constructor(root: Scope) {
    this.#root = root;
    root.service(Seeds).open(this);
  }

  expect(name: string): void {
    if (!this.#waiting.has(name)) this.#waiting.set(name, []);
  }

  /** The server has sent these, or will not. Those that still have no value load. */
  release(names: Iterable<string> = this.#waiting.keys()): void {
    for (const name of names) {
      const nodes = this.#waiting.get(name) ?? [];
      this.#waiting.delete(name);
      for (const node of nodes) if (!node.isDisposed) this.#root.batch(() => resume(node));
    }
  }

  offerTo(node: Node): Offer | undefined {
    if (!this.#waiting.size || !node.isAsync || node.scope !== this.#root) return;
    const nodes = this.#waiting.get(streamedName(node) ?? '');
    if (!nodes || node.blueprint.seed?.(node)) return;
    nodes.push(node as AsyncNode);
    const seed: Seed = {
      value: undefined,
      origin: this.origin,
      loadedAt: Infinity,
      isStale: false,
      isAwaited: true,
    };
    return { node, seed, sources: [] };
  }

  close(): void {
    this.#waiting.clear();
  }

  clear(): void {
    this.close();
  }
}

function resume(node: AsyncNode): void {
  if (node.loaded.status === 'loading' && !node.isLoading) {
    const held = node.blueprint.seed?.(node);
    if (held) node.plant(held);
    if (!held || held.isStale) node.invalidate();
  }
  node.update();
}

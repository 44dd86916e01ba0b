import type { Node, Scope, Seed, Service } from '../../graph/index.js';

/** A saved value, and the provider that it is for. */
export interface Offer {
  readonly node: Node;
  readonly seed: Seed;
  readonly sources: readonly string[];
}

/** Somewhere that providers get a first value from. */
export interface SeedSource {
  readonly origin: 'hydrated' | 'restored';
  offerTo(node: Node): Offer | undefined;
  /** The offer was the strongest, and its provider shows it. */
  accepted?(offer: Offer): void;
  /** What `Scope.outdateSeeds` has heard. */
  outdate?(owner?: object, key?: string): void;
  close(): void;
}

/** Gives providers their saved values, from every snapshot that a container and its children have. */
export class Seeds implements Service {
  /** Strongest first: later hydrations, earlier ones, then storage. */
  #sources: SeedSource[] = [];

  constructor(root: Scope) {
    root.seeds = (node) => this.#firstValueOf(node);
    root.outdateSeeds = (owner, key) => this.#sources.forEach((source) => source.outdate?.(owner, key));
  }

  open(source: SeedSource): void {
    this.#sources = source.origin === 'hydrated' ? [source, ...this.#sources] : [...this.#sources, source];
  }

  close(source: SeedSource): void {
    this.#sources = this.#sources.filter((each) => each !== source);
    source.close();
  }

  clear(): void {}

  #firstValueOf(node: Node): Seed | undefined {
    let best: Seed | undefined;
    for (const source of this.#sources) {
      // Every source gives its copy up, so that a weaker one cannot come back later.
      const offer = source.offerTo(node);
      if (!offer || best) continue;
      best = offer.seed;
      source.accepted?.(offer);
    }
    // A detail whose entity has been fetched here needs no request.
    const held = best?.origin === 'restored' ? node.blueprint.seed?.(node) : undefined;
    return held?.origin === 'held' ? held : best;
  }
}

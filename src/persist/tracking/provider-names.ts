import type { Definition, Node, Scope } from '../../graph/index.js';
import { isDevelopment } from '../shared/environment.js';
import { isListened } from './context.js';

interface Claim {
  definition: Definition;
  /** The others that are in use under this name. */
  rivals?: Set<Node>;
  /** The states of the definitions that hot reloading has replaced. */
  replaced?: Set<Node>;
}

/**
 * Says which provider a name stands for in the storage. In development a new definition takes it over
 * once nothing listens to the old one, since that is all that hot reloading shows of itself.
 */
export class ProviderNames {
  readonly #claims = new Map<string, Claim>();
  /** The providers and families that have lost a name, and cannot take one back. */
  readonly #replacedOwners = new WeakSet<object>();
  readonly #scope: Scope;
  readonly #beforeTakeover: (old: Node) => void;

  constructor(scope: Scope, beforeTakeover: (old: Node) => void) {
    this.#scope = scope;
    this.#beforeTakeover = beforeTakeover;
  }

  /** The live provider that has the name. */
  holderOf(name: string): Node | undefined {
    const claim = this.#claims.get(name);
    return claim && this.#scope.find(claim.definition);
  }

  /** The names that a provider, or a family's members, have had here. */
  namesOf(owner: object): string[] {
    return [...this.#claims].filter(([, { definition }]) => definition.owner === owner).map(([name]) => name);
  }

  /** Returns whether the provider has the name. If not, it is a rival until it gets it or is released. */
  claim(name: string, node: Node): boolean {
    const { definition } = node;
    const claim = this.#claims.get(name) ?? this.#claims.set(name, { definition }).get(name)!;
    if (claim.definition.owner !== definition.owner) {
      const old = this.holderOf(name);
      claim.replaced?.delete(node);
      if (!isDevelopment() || this.#replacedOwners.has(definition.owner) || (old && isListened(old))) {
        (claim.rivals ??= new Set()).add(node);
        return false;
      }
      if (old) this.#beforeTakeover(old);
      // Those that were waiting too are older than this one.
      for (const each of [...(old ? [old] : []), ...(claim.rivals ?? [])]) {
        if (each === node) continue;
        (claim.replaced ??= new Set()).add(each);
        this.#replacedOwners.add(each.definition.owner);
      }
      this.#replacedOwners.add(claim.definition.owner);
      claim.definition = definition;
    }
    if (this.holderOf(name) === node && claim.rivals?.has(node)) claim.rivals.clear();
    return true;
  }

  isReplaced(name: string, node: Node): boolean {
    return !!this.#claims.get(name)?.replaced?.has(node);
  }

  /** Whether two providers are in use under the name. */
  isContested(name: string): boolean {
    const { rivals, replaced = [] } = this.#claims.get(name) ?? {};
    return !!rivals?.size || [...replaced].some(isListened);
  }

  release(name: string, node: Node): void {
    const claim = this.#claims.get(name);
    claim?.rivals?.delete(node);
    claim?.replaced?.delete(node);
  }

  clear(): void {
    this.#claims.clear();
  }
}

import { AsyncNode, type Fields, type Node, type Scope, type Seed } from '../../graph/index.js';
import { HYDRATED, RESTORED, isSameList, setField, storeOf, type Statement } from '../../groups/index.js';
import type { SavedProvider, Snapshot } from '../snapshot/format.js';
import { linksIn, type Link } from '../snapshot/link.js';
import { resolveLink, tablesByName } from '../snapshot/load-entities.js';
import { Missed } from './missed.js';
import { bindingsOf, holderOf, kindOf, seedValue } from '../snapshot/save-provider.js';
import { Shelf, type ShelfOwner } from '../snapshot/shelf.js';
import { Sources } from '../hydration/sources.js';

/** The saved providers that no live provider stands for. */
export class Archive implements ShelfOwner {
  readonly providers = new Map<string, SavedProvider>();
  /** The provider or family that each name was given to. */
  readonly claims = new Map<string, object>();
  readonly age: number;
  readonly shelf: Shelf;
  /** Only for hydrated providers, because a restored one loads again whatever has happened. */
  readonly #missed: Missed | undefined;
  readonly #outdated = new WeakSet<SavedProvider>();
  readonly #watches = new Map<string, () => void>();
  readonly #openedAt: number;
  readonly #review = (): void => {
    this.shelf.holdOnlyLinked(Array.from(this.providers.values(), ({ value }) => value));
    if (!this.providers.size) this.#missed?.close();
  };

  constructor(
    readonly scope: Scope,
    readonly origin: 'hydrated' | 'restored',
  ) {
    this.age = origin === 'hydrated' ? HYDRATED : RESTORED;
    this.#openedAt = storeOf(scope).clock;
    this.#missed = origin === 'hydrated' ? new Missed(scope) : undefined;
    this.shelf = new Shelf(scope, this);
  }

  add({ providers, groups }: Snapshot): void {
    for (const saved of providers) if (!this.providers.has(saved.name)) this.providers.set(saved.name, saved);
    this.shelf.add(groups);
  }

  /** Notes from now on which of the providers were built from something that has since changed. */
  watchSources(): void {
    const sources = this.scope.service(Sources);
    for (const [name, saved] of this.providers) {
      this.#watches.set(
        name,
        sources.watch(saved.sources, () => this.#outdated.add(saved)),
      );
    }
  }

  /** Keeps the last state of a provider that is being disposed. */
  keep(saved: SavedProvider): void {
    this.providers.set(saved.name, saved);
    this.shelf.holdLinked(saved.value);
  }

  /** Gives up a saved provider, now that a live one stands for it. */
  take(name: string): SavedProvider | undefined {
    const saved = this.providers.get(name);
    this.#watches.get(name)?.();
    this.#watches.delete(name);
    if (this.providers.delete(name)) this.scope.scheduler.atTickEnd(this.#review);
    return saved;
  }

  /** Gives `undefined` if the saved value no longer fits the provider. */
  seedFor(node: Node, saved: SavedProvider): Seed | undefined {
    if (saved.kind !== kindOf(node) || !isSameList(saved.bindings, bindingsOf(node))) return;
    const holder = holderOf(node);
    const tables = tablesByName(holder?.tables ?? []);
    for (const link of linksIn(saved.value)) {
      const entity = resolveLink(link, tables);
      if (link === saved.value && node.isAsync && (!entity || entity.isGone)) return;
      entity?.table.depths.set(link, saved.depth);
      // A list sorts newcomers against its rows as they were given.
      if (saved.paging) fillIn(link, entity?.view);
    }
    if (holder) this.#missed?.tell(holder);
    const { origin } = this;
    const { loadedAt } = saved;
    const isOutdated =
      this.#outdated.has(saved) || holder?.tables.some((table) => table.invalidatedAt > this.#openedAt);
    const isFresh =
      origin === 'hydrated' && node instanceof AsyncNode && node.fetches && !node.freshness.isStale(loadedAt);
    return { value: seedValue(saved), origin, loadedAt, isStale: !isFresh || !!isOutdated };
  }

  entered(statements: readonly Statement[]): void {
    this.#missed?.compare(statements);
  }

  refused(group: string): void {
    for (const [name, { bindings }] of this.providers) {
      if (bindings.some((binding) => binding.startsWith(`${group}:`))) this.take(name);
    }
  }

  clear(): void {
    this.providers.clear();
    this.claims.clear();
    this.shelf.clear();
  }

  close(): void {
    this.clear();
    this.#watches.forEach((stop) => stop());
    this.#missed?.close();
    this.shelf.close();
  }
}

function fillIn(link: Link, view: Fields = {}): void {
  for (const name of Object.keys(view))
    if (!Object.hasOwn(link, name)) setField(link as unknown as Fields, name, view[name]);
}

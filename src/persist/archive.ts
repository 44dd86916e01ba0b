import { AsyncNode, type Fields, type Node, type Scope, type Seed } from '../graph/index.js';
import {
  Entity,
  HYDRATED,
  Holder,
  Holdings,
  RESTORED,
  isSameList,
  setField,
  type Key,
  type Table,
} from '../groups/index.js';
import {
  badSnapshot,
  type SavedEntity,
  type SavedGroup,
  type SavedProvider,
  type Snapshot,
} from './format.js';
import { Link, linksIn } from './link.js';
import { loadEntities, resolveLink, tablesByName } from './load-entities.js';
import { duplicateName, followTables, relationsOf, saveEntity } from './save-entities.js';
import { bindingsOf, kindOf, seedValue } from './save-provider.js';

/** A saved group that the app has not used yet, so that its options are not known. */
interface Shelved {
  readonly relations: readonly string[];
  readonly entities: Map<Key, SavedEntity>;
}

/**
 * The saved providers that no live provider stands for. Their entities enter the store as soon as
 * their group is used, and are held there, so that writes and removals reach them too.
 */
export class Archive extends Holdings {
  readonly label: string = 'snapshot';
  readonly providers = new Map<string, SavedProvider>();
  /** The provider or family that each name was given to. */
  readonly claims = new Map<string, object>();
  readonly #shelved = new Map<string, Shelved>();
  readonly #tables = new Map<string, Table>();
  readonly #ambiguous = new Set<string>();
  /** The groups whose relations have changed since they were saved. */
  readonly #misfits = new Set<string>();
  readonly #stopFollowing: () => void;
  readonly #review = (): void => this.#holdWhatIsNeeded();

  constructor(
    readonly scope: Scope,
    readonly origin: 'hydrated' | 'restored',
  ) {
    super();
    this.#stopFollowing = followTables(scope, (table) => {
      const { name } = table.group;
      if (this.#tables.has(name)) this.#ambiguous.add(name);
      else this.#tables.set(name, table);
      this.#unshelve([table]);
    });
  }

  add({ providers, groups }: Snapshot): void {
    for (const saved of providers) if (!this.providers.has(saved.name)) this.providers.set(saved.name, saved);
    for (const { name, relations, entities } of groups) {
      this.#shelved.set(name, { relations, entities: new Map(entities.map((each) => [each.key, each])) });
    }
    this.#unshelve(this.#tables.values());
  }

  /** Keeps the last state of a provider that is being disposed. */
  keep(saved: SavedProvider): void {
    this.providers.set(saved.name, saved);
    for (const link of linksIn(saved.value)) {
      const entity = resolveLink(link, this.#tables);
      if (entity) this.hold(entity);
    }
  }

  /** Gives up a saved provider, now that a live one stands for it. */
  take(name: string | undefined): SavedProvider | undefined {
    const saved = this.providers.get(name!);
    if (this.providers.delete(name!)) this.scope.scheduler.atTickEnd(this.#review);
    return saved;
  }

  seedFor(node: Node, saved: SavedProvider): Seed | undefined {
    const tables = tablesByName(node.attachment instanceof Holder ? node.attachment.tables : []);
    const fits = saved.kind === kindOf(node) && isSameList(saved.bindings, bindingsOf(node));
    if (!fits || [...tables.keys()].some((name) => this.#misfits.has(name))) return;
    for (const link of linksIn(saved.value)) {
      const entity = resolveLink(link, tables);
      if (link === saved.value && node.isAsync && (!entity || entity.isGone)) return;
      entity?.table.depths.set(link, saved.depth);
      // A list sorts newcomers against its rows as they were given.
      if (saved.paging) fillIn(link, entity?.view);
    }
    const { origin } = this;
    const { loadedAt } = saved;
    const isFresh =
      origin === 'hydrated' && node instanceof AsyncNode && node.fetches && !node.freshness.isStale(loadedAt);
    return { value: seedValue(saved), origin, loadedAt, isStale: !isFresh };
  }

  /** The entities that these values lead to, each once. Throws if a group's name does not tell it apart. */
  groupsFor(values: readonly unknown[]): SavedGroup[] {
    const groups = new Map<string, Map<Key, SavedEntity | undefined>>();
    const links = values.flatMap(linksIn);
    for (const link of links) {
      const { group, key } = Link.addressOf(link);
      const entities = groups.get(group) ?? new Map<Key, SavedEntity | undefined>();
      if (entities.has(key)) continue;
      const live = this.#tables.get(group)?.find(key);
      const saved = live ? saveEntity(live) : this.#shelved.get(group)?.entities.get(key);
      groups.set(group, entities.set(key, saved && { ...saved, key }));
      if (saved) for (const next of linksIn(saved.fields)) links.push(next);
    }
    return Array.from(groups, ([name, entities]) => {
      if (this.#ambiguous.has(name)) throw duplicateName('groups', name);
      const table = this.#tables.get(name);
      const relations = table ? relationsOf(table) : (this.#shelved.get(name)?.relations ?? []);
      return { name, relations, entities: [...entities.values()].filter((each) => !!each) };
    });
  }

  clear(): void {
    this.providers.clear();
    this.#shelved.clear();
    this.#misfits.clear();
    this.holdOnly([]);
  }

  close(): void {
    this.clear();
    this.#stopFollowing();
  }

  #unshelve(from: Iterable<Table>): void {
    const tables = tablesByName(from);
    const saved: [Table, SavedEntity[]][] = [];
    for (const [name, table] of tables) {
      const shelved = this.#shelved.get(name);
      this.#shelved.delete(name);
      if (!shelved) continue;
      if (isSameList(shelved.relations, relationsOf(table)))
        saved.push([table, [...shelved.entities.values()]]);
      else this.#refuse([name]);
    }
    try {
      for (const entity of loadEntities(saved, tables, this.origin === 'hydrated' ? HYDRATED : RESTORED))
        this.hold(entity);
    } catch (error) {
      this.#refuse(saved.map(([table]) => table.group.name));
      this.scope.report(badSnapshot('has entities that do not fit their group', error));
    }
  }

  #refuse(groups: readonly string[]): void {
    for (const name of groups) this.#misfits.add(name);
    for (const [name, { bindings }] of this.providers) {
      if (bindings.some((binding) => groups.some((group) => binding.startsWith(`${group}:`))))
        this.providers.delete(name);
    }
  }

  /** What a held entity relates to is kept by it, so only shelved ones need following. */
  #holdWhatIsNeeded(): void {
    const needed = new Set<Entity | SavedEntity>();
    const links = [...this.providers.values()].flatMap(({ value }) => linksIn(value));
    for (const link of links) {
      const { group, key } = Link.addressOf(link);
      const shelved = this.#shelved.get(group)?.entities.get(key);
      const found = shelved ?? this.#tables.get(group)?.find(key);
      if (shelved && !needed.has(shelved)) for (const next of linksIn(shelved.fields)) links.push(next);
      if (found) needed.add(found);
    }
    this.holdOnly([...needed].filter((each) => each instanceof Entity));
  }
}

function fillIn(link: Link, view: Fields = {}): void {
  for (const name of Object.keys(view))
    if (!Object.hasOwn(link, name)) setField(link as unknown as Fields, name, view[name]);
}

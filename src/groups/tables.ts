// Finds a group's table in a container, and makes it together with those that its relations lead to.
import { check, homeOf, type Scope, type Service } from '../graph/index.js';
import { Route, createLeaf, type BindingSchema, type GroupSchema } from './records/route.js';
import { storeOf } from './records/store.js';
import { Table } from './records/table.js';
import { collectorOf } from './retention/collector.js';

/** The tables that one container owns. */
export class Tables implements Service {
  readonly byGroup = new Map<GroupSchema, Table>();
  /** Told of each table, after it is made. */
  readonly listeners = new Set<(table: Table) => void>();

  clear(): void {
    for (const table of this.byGroup.values()) {
      table.extensions.forEach((extension) => extension.clear?.());
      table.entities.forEach((entity) => collectorOf(table.store).free(entity));
      table.handedOut = new WeakMap();
    }
  }
}

/** The table, with all of its views up to date. */
export function tableOf(scope: Scope, group: GroupSchema): Table {
  const table = homeOf(scope, group).service(Tables).byGroup.get(group) ?? createTables(scope, group);
  table.store.postponed?.finishFor(table);
  return table;
}

/** Makes all of them, or else none. */
function createTables(scope: Scope, first: GroupSchema): Table {
  const created: Table[] = [];
  const tableIn = (from: Scope, group: GroupSchema): Table => {
    const home = homeOf(from, group);
    const known =
      home.service(Tables).byGroup.get(group) ??
      created.find((each) => each.group === group && each.scope === home);
    return known ?? created[created.push(new Table(group, home, storeOf(home))) - 1]!;
  };
  const result = tableIn(scope, first);
  for (const table of created) relate(table, (related) => tableIn(table.scope, related));
  for (const table of created) {
    table.isCyclic = [...table.reachable].some(({ relations }) => relations.some(({ isLazy }) => isLazy));
    table.scope.service(Tables).byGroup.set(table.group, table);
  }
  for (const table of created) table.scope.service(Tables).listeners.forEach((listener) => listener(table));
  return result;
}

function relate(table: Table, tableFor: (group: GroupSchema) => Table): void {
  const { name: groupName, options } = table.group;
  for (const [path, target] of Object.entries(options.relations ?? {})) {
    const isLazy = typeof target === 'function';
    const binding = (isLazy ? target() : target) as (BindingSchema & { rule?: unknown }) | undefined;
    const subject = `The relation ${groupName}.${path}`;
    check(binding?.groups, subject, 'a group, a binding, or a function that returns one');
    check(!binding.rule, subject, 'a binding without `where` (give the list a provider of its own)');
    const [name, ...rest] = path.split('.') as [string, ...string[]];
    const relation = table.relationsByName.get(name) ?? {
      name,
      route: new Route(),
      isLazy: false,
      reach: -1,
      hasReferences: false,
    };
    if (!table.relationsByName.has(name)) table.relations.push(relation);
    table.relationsByName.set(name, relation);
    const leaf = createLeaf(binding, tableFor);
    relation.route.add([...rest, ...binding.path], leaf, `the relations of ${groupName}`);
    relation.isLazy ||= isLazy;
    for (const related of leaf.tables) table.related.add(related);
  }
}

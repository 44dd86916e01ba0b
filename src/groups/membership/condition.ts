// What `where` asks of an entity, as functions or as the values of fields.
import { isObject, type Fields } from '../../graph/index.js';
import { isSameData } from '../records/fields.js';
import { isId, toKey } from '../records/ids.js';
import type { End } from '../records/shape.js';
import type { Table } from '../records/table.js';

export interface Where {
  readonly test: ((entity: Fields) => unknown) | undefined;
  readonly fields: readonly (readonly [name: string, value: unknown])[];
  readonly insert: End | false | ((a: Fields, b: Fields) => number);
}

export function hasFields(fields: Where['fields'], table: Table, entity: Fields): boolean {
  for (const [name, value] of fields) {
    if (!isSameData(comparedAs(table, name, entity[name]), comparedAs(table, name, value))) return false;
  }
  return true;
}

/** A single relation is compared by its entity's present id, whether it is bare, expanded or replaced. */
export function comparedAs({ relationsByName }: Table, name: string, value: unknown): unknown {
  const leaf = relationsByName.get(name)?.route.leaf;
  // -0 is 0.
  if (!leaf || leaf.form || Array.isArray(value)) return value === 0 ? 0 : value;
  const related = isObject(value) ? leaf.tableOf(value) : leaf.table;
  const id = related && isObject(value) ? related.idOf(value) : value;
  if (!related || !isId(id)) return value;
  const key = related.find(toKey(id))?.key ?? toKey(id);
  return leaf.table ? key : `${related.group.name} ${key}`;
}

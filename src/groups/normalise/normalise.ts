// Splits data into a shape and a statement about each entity. Whatever can refuse a load or a
// write happens here, before anything has changed.
import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import type { Entity } from '../records/entity.js';
import { append } from '../records/fields.js';
import type { Key } from '../records/ids.js';
import type { Route } from '../records/route.js';
import type { Shape } from '../records/shape.js';
import type { Statement } from '../records/statement.js';
import type { Table } from '../records/table.js';
import { Normaliser, type NormaliseOptions } from './normaliser.js';

/** A provider's value, with its bindings. */
interface BoundValue {
  readonly value: unknown;
  readonly route: Route;
}

/** What `put` was given: one entity or an array. `record` is for one whose id must not be looked up. */
interface Entities {
  readonly entities: unknown;
  readonly table: Table;
  readonly isWhole: boolean | undefined;
  readonly record?: Entity | undefined;
}

/** Changes to one entity, in which `undefined` clears a field. */
interface Patch {
  readonly changes: Fields;
  readonly entity: Entity;
  readonly oldKey?: Key | undefined;
}

/** Statements need no more work: a removal, or what a snapshot or another tab says. */
export type Input = BoundValue | Entities | Patch | Pick<Normalised, 'statements'>;

export interface Normalised {
  readonly statements: readonly Statement[];
  /** Of a provider's value. */
  readonly shape?: Shape;
  /** The records of what `put` was given. */
  readonly records?: readonly Entity[];
  /** How many levels of cyclic relations the data has had. */
  readonly depth?: number;
  /** A relation now shows more levels than before, so equal data may show differently. */
  readonly hasDeepened?: boolean;
}

export function normalise(input: Input, options: NormaliseOptions): Normalised {
  if ('changes' in input) return { statements: normalisePatch(input, options) };
  if ('statements' in input) return input;
  const normaliser = new Normaliser(options);
  const shape = 'route' in input ? normaliser.split(input.value, input.route) : undefined;
  const records = 'route' in input ? undefined : recordsOf(input, normaliser);
  const { statements, depth, hasDeepened } = normaliser;
  if (normaliser.hasWholes) spareFieldsOfOtherCopies(statements);
  return { statements, shape, records, depth, hasDeepened };
}

function recordsOf({ entities, table, isWhole, record }: Entities, normaliser: Normaliser): Entity[] {
  if (!Array.isArray(entities)) return [normaliser.state(entities, table, isWhole, record)];
  return entities.map((value: unknown, index) => {
    normaliser.path[0] = index;
    return normaliser.state(value, table, isWhole, record);
  });
}

/** The statement about the entity itself comes last. */
function normalisePatch({ entity, changes, oldKey }: Patch, options: NormaliseOptions): Statement[] {
  const { table } = entity;
  if (isPrimitive(changes, table)) {
    const version = table.versionAfter(entity.confirmed, changes);
    return [
      { entity, fields: { ...changes }, presence: undefined, version, depth: 0, isWeak: false, oldKey },
    ];
  }
  const normaliser = new Normaliser(options);
  const statement = normaliser.patch(entity, changes);
  statement.oldKey = oldKey;
  return append(normaliser.statements, statement);
}

/** The usual change has no id to keep, no relation to follow and no object to copy. */
function isPrimitive(changes: Fields, { idField, relationsByName }: Table): boolean {
  if (!idField || !isPlainObject(changes)) return false;
  for (const name in changes) {
    if (name === idField || relationsByName.has(name) || isObject(changes[name])) return false;
  }
  return true;
}

/** A whole copy of an entity clears nothing that another copy in the same answer gives. */
function spareFieldsOfOtherCopies(statements: readonly Statement[]): void {
  const given = new Map<Entity, Statement | Set<string>>();
  for (const statement of statements) {
    const earlier = given.get(statement.entity);
    const names = earlier instanceof Set ? earlier : earlier && new Set(Object.keys(earlier.fields));
    if (names) for (const name in statement.fields) names.add(name);
    given.set(statement.entity, names ?? statement);
  }
  for (const statement of statements) {
    const names = given.get(statement.entity);
    if (statement.clearsAllBut && names instanceof Set)
      statement.clearsAllBut = [...statement.clearsAllBut, ...names];
  }
}

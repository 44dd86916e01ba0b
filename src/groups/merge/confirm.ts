// Merges what a load or a write says into an entity's confirmed fields.
import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { comparable, keepExpanded } from '../normalise/references.js';
import type { Entity } from '../records/entity.js';
import { copyFields, getField, setField } from '../records/fields.js';
import { Part, type Shape } from '../records/shape.js';
import {
  INITIAL,
  PRESENCE,
  timeOf,
  type Arrival,
  type Claim,
  type FieldName,
  type Stamp,
  type Stamps,
} from '../records/stamps.js';
import type { Statement } from '../records/statement.js';
import { collectorOf } from '../retention/collector.js';
import { stampOf, wins, withOvertaken } from './precedence.js';

/** Returns the part of the statement that won, or `undefined` if none did. */
export function confirm(statement: Statement, arrival: Arrival): Statement | undefined {
  const { entity, presence, clearsAllBut } = statement;
  if (statement.isWeak) arrival = { ...arrival, age: INITIAL, run: 0 };
  // Fields alone make no entity, though they may be for one that is still optimistic.
  if (presence === undefined && entity.status !== 'present' && !entity.overlay?.mayExist) return;

  const won = isClearCut(statement, arrival) ? statement : contest(statement, arrival);
  if (!won) return;
  entity.age = Math.max(entity.age, arrival.age);
  if (won.presence === false) {
    entity.status = 'removed';
    entity.confirmed = entity.arrival = undefined;
    if (entity.absence) entity.extras.absence = undefined;
    return won;
  }
  if (won.presence) {
    entity.status = 'present';
    // A synchronous provider may be built where a server's static render forbids the clock.
    if (arrival.age !== INITIAL) timeOf(arrival);
    if (!entity.arrival || arrival.age >= entity.arrival.age) entity.arrival = arrival;
  }
  if (clearsAllBut) stampAbsence(entity, { arrival, version: statement.version });
  const held = entity.confirmed;
  entity.confirmed = merge(held, won.fields, !!won.presence && !clearsAllBut);
  if (held && held !== statement.fields) keepRelationsExpanded(entity, held, statement.fields);
  return won;
}

/** A statement that has all of an entity's fields, with an `undefined` member for each one that it clears. */
export function withClearings(statement: Statement): Statement {
  const { entity, fields, clearsAllBut } = statement;
  if (!clearsAllBut) return statement;
  const { confirmed = {}, overlay, stamps } = entity;
  const known = [
    Object.keys(confirmed),
    Object.keys(overlay?.cover({}) ?? {}),
    [...(stamps?.byField.keys() ?? [])],
  ];
  const cleared = known
    .flat()
    .filter((name) => name !== PRESENCE && !Object.hasOwn(fields, name) && !clearsAllBut.includes(name));
  if (!cleared.length) return statement;
  const clearings = Object.fromEntries(cleared.map((name) => [name, undefined]));
  return { ...statement, fields: copyFields({ ...fields, ...clearings }, fields) };
}

/** An older answer may yet bring a field that was never held, and so could not be cleared by name. */
function stampAbsence(entity: Entity, claim: Claim): void {
  const { absence } = entity;
  if (!absence || wins(claim, absence)) entity.extras.absence = stampOf(claim, absence);
}

/** Gives `held` itself if nothing changes. `isClean` says that `incoming` may be kept as it is. */
function merge(held: Fields | undefined, incoming: Fields, isClean: boolean): Fields {
  if (held ? held === incoming : isClean) return incoming;
  let merged =
    held && (isPlainObject(incoming) || !isPlainObject(held)) ? undefined : copyFields(held ?? {}, incoming);
  for (const name of Object.keys(incoming)) {
    const value = incoming[name];
    if (!Object.is(value, getField(held, name))) setField((merged ??= copyFields(held!)), name, value);
  }
  return merged ?? held!;
}

/** Whichever side won, a bare id gives way to the other side's object of the same entity. */
function keepRelationsExpanded(entity: Entity, held: Fields, incoming: Fields): void {
  const { table } = entity;
  for (const { name, hasReferences } of table.relations) {
    const stored = hasReferences && getField(entity.confirmed, name);
    if (!(stored instanceof Part)) continue;
    const sides = [held, incoming].map((fields) => table.storedField(fields, name) as Shape);
    const kept = sides.reduce(keepExpanded, stored);
    if (kept !== stored) setField((entity.confirmed = copyFields(entity.confirmed!)), name, kept);
  }
}

function entityStamp({ age, table, confirmed }: Entity): Stamp {
  return { age, version: table.versionOf(confirmed) };
}

/** Whether the statement wins outright, and one age for the whole entity will do afterwards. */
function isClearCut({ entity, fields, presence, version }: Statement, arrival: Arrival): boolean {
  if (entity.stamps || arrival.run) return false;
  const { table, confirmed } = entity;
  if (entity.status === 'unknown' && !confirmed) return true;
  if (!wins({ arrival, version }, entityStamp(entity))) return false;

  if (fields === confirmed) return true;
  const hasRivals =
    entity.age < 0 ||
    table.oldestLoad < Math.max(arrival.age, entity.age) ||
    (version !== undefined && (table.store.runs.size > 0 || table.loads.size > Number(!arrival.isLocal)));
  if (!hasRivals || presence === false) return true;
  if (!presence) return false;
  for (const name in confirmed) if (!Object.hasOwn(fields, name)) return false;
  return true;
}

/** Records that a run wrote these fields before the entity came with newer values. */
export function stampOvertaken(entity: Entity, names: readonly string[], arrival: Arrival): void {
  const { table, confirmed } = entity;
  const { byField, rest } = stampsOf(entity);
  for (const name of names) {
    const value = comparable(table.storedField(confirmed, name));
    if (value === undefined) continue;
    byField.set(name, withOvertaken({ arrival, version: undefined, value }, byField.get(name) ?? rest));
  }
}

/** The entity's ages by field, which now stay until all that is in flight has ended. */
export function stampsOf(entity: Entity): Stamps {
  const { store } = entity.table;
  const stamps = (entity.extras.stamps ??= { rest: entityStamp(entity), byField: new Map(), writtenAt: 0 });
  stamps.writtenAt = store.clock;
  collectorOf(store).watch(entity);
  return stamps;
}

/** Decides field by field, and stamps the winners. It changes no value. */
export function contest(statement: Statement, arrival: Arrival): Statement | undefined {
  const { entity, fields, presence, version } = statement;
  const { table, absence } = entity;
  const stamps = stampsOf(entity);

  const takes = (name: FieldName, isHeld: boolean): boolean => {
    const given = name === PRESENCE ? (presence ?? true) : fields[name];
    const value = isObject(given) ? comparable(table.storedField(fields, name as string)) : given;
    const priors = entity.overlay?.priorsOf(arrival.run, name);
    const claim: Claim = { arrival, version, value, priors, isRemoval: presence === false };
    const held = stamps.byField.get(name) ?? (isHeld ? stamps.rest : absence);
    if (held && !wins(claim, held)) return false;
    stamps.byField.set(name, stampOf(claim, held));
    return true;
  };

  const isPresent = entity.status === 'present';
  // A change to a field is also a word that the entity still exists, against an earlier run's removal.
  const hasPresence = (presence !== undefined || isPresent) && takes(PRESENCE, entity.status !== 'unknown');
  if (presence === false) {
    if (!hasPresence) return;
    for (const name of stamps.byField.keys()) if (name !== PRESENCE) stamps.byField.delete(name);
    return statement;
  }
  if (presence && !hasPresence && !isPresent) return;
  let won = fields;
  for (const name of Object.keys(fields)) {
    if (takes(name, getField(entity.confirmed, name) !== undefined)) continue;
    if (won === fields) won = copyFields(fields);
    delete won[name];
  }
  if (won === fields && (hasPresence || !presence)) return statement;
  return { ...statement, fields: won, presence: hasPresence ? presence : undefined };
}

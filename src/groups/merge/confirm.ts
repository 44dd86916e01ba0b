// Merges what a load or a write says into an entity's confirmed fields.
import { isPlainObject, type Fields } from '../../graph/index.js';
import { PRESENCE, type Entity, type FieldName, type Statement } from '../records/entity.js';
import type { Stamps } from '../records/extras.js';
import { copyFields, getField, setField } from '../records/fields.js';
import { INITIAL, stampOf, wins, type Arrival, type Claim, type Stamp } from './precedence.js';

/** Returns the part of the statement that won, or `undefined` if none did. */
export function confirm(statement: Statement, arrival: Arrival): Statement | undefined {
  const { entity, presence } = statement;
  if (statement.isWeak) arrival = { ...arrival, age: INITIAL, run: 0 };
  // Fields alone make no entity, though they may be for one that is still optimistic.
  if (presence === undefined && entity.status !== 'present' && !entity.overlay?.mayExist) return;

  const won = isClearCut(statement, arrival) ? statement : contest(statement, arrival);
  if (!won) return;
  entity.age = Math.max(entity.age, arrival.age);
  if (won.presence === false) {
    entity.status = 'removed';
    entity.confirmed = entity.arrival = undefined;
    return won;
  }
  if (won.presence) {
    entity.status = 'present';
    arrival.time ??= Date.now();
    if (!entity.arrival || arrival.age >= entity.arrival.age) entity.arrival = arrival;
  }
  entity.confirmed = merge(entity.confirmed, won.fields, !!won.presence);
  return won;
}

/** Gives `held` itself if nothing changes. */
function merge(held: Fields | undefined, incoming: Fields, isWhole: boolean): Fields {
  if (held ? held === incoming : isWhole) return incoming;
  let merged =
    held && (isPlainObject(incoming) || !isPlainObject(held)) ? undefined : copyFields(held ?? {}, incoming);
  for (const name of Object.keys(incoming)) {
    const value = incoming[name];
    if (!Object.is(value, getField(held, name))) setField((merged ??= copyFields(held!)), name, value);
  }
  return merged ?? held!;
}

function wholeStamp({ age, table, confirmed }: Entity): Stamp {
  return { age, version: table.versionOf(confirmed) };
}

/** Whether the statement wins outright, and one age for the whole entity will do afterwards. */
function isClearCut({ entity, fields, presence, version }: Statement, arrival: Arrival): boolean {
  if (entity.stamps || arrival.run) return false;
  const { table, confirmed } = entity;
  if (entity.status === 'unknown' && !confirmed) return true;
  if (!wins({ arrival, version }, wholeStamp(entity))) return false;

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

/** Decides field by field, and stamps the winners. It changes no value. */
export function contest(statement: Statement, arrival: Arrival): Statement | undefined {
  const { entity, fields, presence, version } = statement;
  const { store } = entity.table;
  const stamps: Stamps = (entity.extras.stamps ??= {
    rest: wholeStamp(entity),
    byField: new Map(),
    writtenAt: 0,
  });
  stamps.writtenAt = store.clock;
  store.collector.watch(entity);

  const takes = (name: FieldName, isHeld: boolean): boolean => {
    const value = name === PRESENCE ? (presence ?? true) : entity.table.storedField(fields, name);
    const priors = entity.overlay?.priorsOf(arrival.run, name);
    const claim: Claim = { arrival, version, value, priors, isRemoval: presence === false };
    const held = stamps.byField.get(name) ?? (isHeld ? stamps.rest : undefined);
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
  const won = copyFields(fields);
  for (const name of Object.keys(fields)) {
    if (!takes(name, getField(entity.confirmed, name) !== undefined)) delete won[name];
  }
  return { ...statement, fields: won, presence: hasPresence ? presence : undefined };
}

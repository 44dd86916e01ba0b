// Reads what a value says of each of its entities. Whatever can refuse a load or a
// write happens here, before anything has changed.
import { MAX_DEPTH, isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { Entity, type Statement } from '../records/entity.js';
import {
  copyData,
  copyFields,
  copyIncoming,
  countFields,
  getField,
  setField,
  tooDeep,
  type Seal,
} from '../records/fields.js';
import { isId, missingId, toKey } from '../records/ids.js';
import { reconcile } from './reconcile.js';
import type { Leaf } from '../records/route.js';
import { Row, type Shape } from '../records/shape.js';
import { Splitter } from './splitter.js';
import type { Relation, Table } from '../records/table.js';
import { confirmedView } from '../denormalise/views.js';

export interface IntakeOptions {
  /** Names the provider or the write in errors. */
  readonly label: string;
  readonly seal: Seal;
  /** The fields that the value is set against. */
  readonly against: 'confirmed' | 'shown';
  /** The value is an edited copy, which says only what differs. */
  readonly isEdit: boolean;
  /** A member that is `undefined` clears its field, in related entities too. */
  readonly clears?: boolean;
  /** Other fields to set one entity against. */
  readonly instead?: ReadonlyMap<Entity, Fields> | undefined;
  /** The rows that the value had last time. A refetch finds most in the same place, which saves looking them up. */
  readonly lastRows?: readonly Entity[];
}

/** An object is all that is known of an entity, an edited copy of it, or a set of changes. */
type Form = 'whole' | 'edit' | 'patch';

export class Intake extends Splitter {
  /** An entity's relations come before it. */
  readonly statements: Statement[] = [];
  /** How many levels of cyclic relations the data has had. */
  depth = 0;
  /** A relation now shows more levels than before, so equal data may show differently. */
  hasDeepened = false;
  /** Set for a provider, which must go on showing all that a reference in its value shows. */
  countsReferences = false;
  /** Told of each entity that is given as data, outside relations. */
  onRow: ((entity: Entity, data: Fields) => void) | undefined;

  readonly #options: IntakeOptions;
  #isWeak = false;
  #rowCount = 0;
  /** Data may reach one object by many ways, where relations are cyclic. */
  #seen: Map<object, Statement> | undefined;
  /** The latest fields stated for an entity with `merge`, which the next mention merges into. */
  #merged: Map<Entity, Fields> | undefined;

  constructor(options: IntakeOptions) {
    super(options.label);
    this.#options = options;
  }

  /** An entity in a provider's value or a relation. One that the group handed out is a reference. */
  protected row(value: unknown, { table, locals }: Leaf): Entity | Row {
    const handedOut = table.handedOut.get(value as object);
    const entity = handedOut ? this.#refer(value as Fields, handedOut) : this.#recordOf(value, table);
    if (!handedOut && entity.view !== value) this.#state(entity, value as Fields, locals);
    if (!locals) return entity;
    const own: Fields = {};
    for (const name of locals) setField(own, name, this.#copy(getField(value as Fields, name), undefined));
    return new Row(entity, own);
  }

  /** Takes an object as all that is known of an entity. */
  state(value: unknown, table: Table): Entity {
    const entity = this.#recordOf(value, table);
    this.#state(entity, value as Fields, table.localsOf(value));
    return entity;
  }

  /** Reads one element of an array that the caller walks, so that an error can name it. */
  at<T>(index: number | undefined, read: () => T): T {
    this.path.length = 0;
    if (index !== undefined) this.path.push(index);
    return read();
  }

  /** Takes an object as changes to an entity, in which `undefined` clears. */
  patch(entity: Entity, changes: Fields): Statement {
    return this.#read(entity, changes, 'patch', entity.table.localsOf(changes));
  }

  #state(entity: Entity, data: Fields, omitted: readonly string[] | undefined): void {
    const { table } = entity;
    const seen = table.isCyclic ? (this.#seen ??= new Map<object, Statement>()) : undefined;
    let statement = seen?.get(data);
    if (statement?.entity !== entity) {
      const isEdit = this.#options.isEdit && entity.isVisible;
      if (!this.level) this.onRow?.(entity, data);
      const merged = table.merges.length && !isEdit ? this.#merge(entity, data) : data;
      statement = this.#read(entity, merged, isEdit ? 'edit' : 'whole', omitted);
      seen?.set(data, statement);
      if (!isEdit || Object.keys(statement.fields).length) this.statements.push(statement);
    }
    this.depth = Math.max(this.depth, statement.depth!);
  }

  #read(entity: Entity, data: Fields, form: Form, omitted: readonly string[] | undefined): Statement {
    if (++this.level > MAX_DEPTH + 1) throw tooDeep(this.label);
    const { table } = entity;
    const { instead, against, clears } = this.#options;
    const held = instead?.get(entity) ?? (against === 'shown' ? entity.shown : entity.confirmed);
    const outerDepth = this.depth;
    this.depth = 0;

    // Nothing is copied until the data turns out to differ from what is held, which a refetch seldom does.
    let fields = form === 'whole' && held && !omitted && isPlainObject(data) ? undefined : copyIncoming(data);
    let count = 0;
    for (const name in data) {
      const given = data[name];
      count++;
      if (!fields && given === held![name] && given !== undefined && !isObject(given)) continue;
      if (!Object.hasOwn(data, name)) continue;
      const isOmitted = omitted?.includes(name);
      const before = getField(held, name);
      const value = isOmitted ? undefined : this.#take(table, name, given, before);
      const isSame = value !== undefined && Object.is(value, before);
      if (!fields && isSame) continue;
      fields ??= withHeld(data, held!, name);
      const isClearing =
        !isOmitted && (form === 'patch' || (form === 'edit' && clears && before !== undefined));
      if (value === undefined ? !isClearing : form === 'edit' && isSame) delete fields[name];
      else if (value !== given) fields[name] = value;
    }
    fields ??= count === countFields(held!) ? held! : withHeld(data, held!);

    const depth = Math.min(this.depth, MAX_DEPTH + 1);
    this.depth = outerDepth;
    this.level--;
    const presence = form === 'whole' || undefined;
    const version = presence ? table.versionOf(data) : table.versionAfter(held, fields);
    return { entity, fields, presence, version, depth, isWeak: this.#isWeak };
  }

  /** A field's value as it is stored. What equals the held value is that value. */
  #take(table: Table, name: string, given: unknown, held: unknown): unknown {
    if (given === undefined) return;
    // An id keeps the type that it first came as.
    if (name === table.idField) return held ?? given;
    const relation = table.relationsByName.get(name);
    if (!relation) return isObject(given) ? this.#copy(given, held) : given;
    const siblingDepth = this.depth;
    this.depth = 0;
    this.path.push(name);
    const shape = this.split(given, relation.route);
    this.path.pop();
    if (relation.isLazy) this.#deepen(relation);
    this.depth = Math.max(siblingDepth, this.depth + Number(relation.isLazy));
    if (shape instanceof Entity) return this.#storedAs(shape, held, table);
    return reconcile(shape, held as Shape, this.#options.isEdit && this.#options.against === 'shown');
  }

  /** A single relation may be stored as its view, so that showing it needs no copy of the fields. */
  #storedAs(related: Entity, held: unknown, { isCyclic }: Table): unknown {
    if (held !== undefined) return held && related.view === held ? held : related;
    // An optimistic change lasts, and the view in it would not follow the entity.
    const isConfirmed = this.#options.against === 'confirmed';
    return (isConfirmed && !isCyclic && related.value) || related;
  }

  #deepen(relation: Relation): void {
    if (this.depth <= relation.reach) return;
    relation.reach = this.depth;
    this.hasDeepened = true;
  }

  #refer(view: Fields, handedOut: Entity | Row): Entity {
    const record = (handedOut instanceof Row ? handedOut.entity : handedOut).current;
    const { table } = record;
    if (this.countsReferences) this.depth = Math.max(this.depth, table.depths.get(view) ?? 0);
    if (!record.isFreed) return record;
    const entity = table.find(record.key);
    if (entity && (entity.status !== 'unknown' || entity.isVisible)) return entity;
    if (record.status !== 'present') return record;
    // It was freed, so this old copy is all that is left of it.
    const wasWeak = this.#isWeak;
    this.#isWeak = true;
    const revived = this.state(view, table);
    this.#isWeak = wasWeak;
    return revived;
  }

  #merge(entity: Entity, data: Fields): Fields {
    const merged = (this.#merged ??= new Map<Entity, Fields>());
    const isConfirmed = this.#options.against === 'confirmed';
    const confirmed = isConfirmed && entity.status === 'present' ? confirmedView(entity) : undefined;
    const held = merged.get(entity) ?? { ...(isConfirmed ? confirmed : entity.value) };
    const result = copyFields(data);
    for (const [name, merge] of entity.table.merges) {
      const before = getField(held, name);
      const incoming = getField(data, name);
      if (incoming === undefined) continue;
      setField(result, name, before === undefined ? incoming : merge(before, incoming));
      setField(held, name, result[name]);
    }
    merged.set(entity, held);
    return result;
  }

  #copy(value: unknown, held: unknown): unknown {
    return copyData(value, held, this.#options.seal, this.label);
  }

  #recordOf(value: unknown, table: Table): Entity {
    const id = isObject(value) ? table.idOf(value) : undefined;
    if (!isId(id)) throw missingId(table, this.label, this.path);
    const key = toKey(id);
    const last = this.level ? undefined : this.#options.lastRows?.[this.#rowCount++];
    return last?.key === key && last.table === table && !last.isFreed ? last : table.ensure(key);
  }
}

/** A copy of `data` with the held values in its fields before `end`, which are known to be equal. */
function withHeld(data: Fields, held: Fields, end?: string): Fields {
  const fields = copyFields(data);
  for (const name of Object.keys(data)) {
    if (name === end) break;
    fields[name] = held[name];
  }
  return fields;
}

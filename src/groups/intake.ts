// Reads what a value says of each of its entities. Whatever can refuse a load or a
// write happens here, before anything has changed.
import { MAX_DEPTH, isObject, type Fields } from '../graph/index.js';
import type { Id } from './api.js';
import type { Entity, Statement } from './entity.js';
import { copyData, copyFields, getField, setField, tooDeep, type Seal } from './fields.js';
import { isId, missingId, toKey } from './ids.js';
import { reconcile } from './reconcile.js';
import type { Leaf } from './routes.js';
import { Row, type Shape } from './shape.js';
import { Splitter } from './splitter.js';
import type { Relation, Table } from './table.js';
import { confirmedView } from './views.js';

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
}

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
    const entity = handedOut ? this.#refer(value as Fields, handedOut) : this.state(value, table, locals);
    if (!locals) return entity;
    const own: Fields = {};
    for (const name of locals) setField(own, name, this.#copy(getField(value as Fields, name), undefined));
    return new Row(entity, own);
  }

  /** Takes an object as all that is known of an entity, less the fields named. */
  state(value: unknown, table: Table, omitted?: readonly string[]): Entity {
    const seen = table.isCyclic ? (this.#seen ??= new Map<object, Statement>()) : undefined;
    let statement = seen?.get(value as object);
    if (statement?.entity.table !== table) {
      const entity = table.ensure(toKey(this.#idOf(value, table)));
      const data = value as Fields;
      const isEdit = this.#options.isEdit && entity.isVisible;
      if (!this.level) this.onRow?.(entity, data);
      statement = this.#read(entity, table.merges.length && !isEdit ? this.#merge(entity, data) : data, {
        omitted,
        onlyChanges: isEdit,
      });
      seen?.set(data, statement);
      if (!isEdit || Object.keys(statement.fields).length) this.statements.push(statement);
    }
    this.depth = Math.max(this.depth, statement.depth!);
    return statement.entity;
  }

  /** Reads one element of an array that the caller walks, so that an error can name it. */
  at<T>(index: number | undefined, read: () => T): T {
    this.path.length = 0;
    if (index !== undefined) this.path.push(index);
    return read();
  }

  /** Takes an object as changes to an entity, in which `undefined` clears. */
  patch(entity: Entity, changes: Fields): Statement {
    return this.#read(entity, changes, { isPatch: true, omitted: entity.table.localsOf(changes) });
  }

  #read(
    entity: Entity,
    data: Fields,
    how: { omitted?: readonly string[] | undefined; onlyChanges?: boolean; isPatch?: boolean },
  ): Statement {
    if (++this.level > MAX_DEPTH + 1) throw tooDeep(this.label);
    const { table } = entity;
    const held = this.#options.instead?.get(entity) ?? entity[this.#options.against];
    const outerDepth = this.depth;
    const fields = copyFields(data);
    let depth = 0;
    for (const name of Object.keys(fields)) {
      let value = fields[name];
      const relation = table.relations.length ? table.relationsByName.get(name) : undefined;
      if (how.omitted?.includes(name)) {
        delete fields[name];
        continue;
      }
      if (relation && value !== undefined) {
        this.depth = 0;
        this.path.push(name);
        const shape = this.split(value, relation.route);
        this.path.pop();
        depth = Math.max(depth, this.depth + Number(relation.isLazy));
        if (relation.isLazy) this.#deepen(relation);
        const isEdit = this.#options.isEdit && this.#options.against === 'shown';
        value = fields[name] = reconcile(shape, getField(held, name) as Shape, isEdit);
      } else if (isObject(value)) value = fields[name] = this.#copy(value, getField(held, name));
      // An id keeps the type that it first came as.
      else if (name === table.idField && held?.[name] !== undefined) value = fields[name] = held[name];
      const isSilent = value === undefined && !how.isPatch && !(how.onlyChanges && this.#options.clears);
      if (isSilent || (how.onlyChanges && Object.is(value, getField(held, name)))) delete fields[name];
    }
    this.depth = outerDepth;
    this.level--;
    const presence = how.isPatch || how.onlyChanges ? undefined : true;
    const version = presence ? table.versionOf(data) : table.versionAfter(held, fields);
    return { entity, fields, presence, version, depth: Math.min(depth, MAX_DEPTH + 1), isWeak: this.#isWeak };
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
    const revived = this.state(view, table, table.localsOf(view));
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

  #idOf(value: unknown, table: Table): Id {
    const id = isObject(value) ? table.idOf(value) : undefined;
    if (isId(id)) return id;
    throw missingId(table, this.label, this.path);
  }
}

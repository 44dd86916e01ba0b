// Reads what a value says of each of its entities.
import { MAX_DEPTH, isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { confirmedView } from '../denormalise/views.js';
import { Entity, NONE } from '../records/entity.js';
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
import { isId, toKey, type Key } from '../records/ids.js';
import type { Leaf } from '../records/route.js';
import { LocalRow, PlainData, Reference, type Shape, type Wrapper } from '../records/shape.js';
import type { Statement } from '../records/statement.js';
import type { Relation, Table } from '../records/table.js';
import { entitiesIn } from '../records/walk.js';
import { ownRecordFor, recordFor } from '../retention/collector.js';
import { missingId, type Whereabouts } from './missing-id.js';
import { reconcile } from './reconcile.js';
import { keepExpanded } from './references.js';
import { Splitter, type Branches } from './splitter.js';

export interface NormaliseOptions {
  /** Names the provider or the write in errors. */
  readonly label: string;
  readonly seal: Seal;
  /** The fields that the value is set against. */
  readonly against: 'confirmed' | 'shown';
  /** The value is an edited copy, which says only what differs. */
  readonly isEdit: boolean;
  /** When the load or the run that gave the value started: it knows of no later removal or replaced id. */
  readonly age: number;
  /** For a load: an id that was replaced before it started is a new entity's. */
  readonly isLoad?: boolean;
  /** A member that is `undefined` clears its field, in related entities too. */
  readonly clears?: boolean;
  /** Other fields to set one entity against. */
  readonly instead?: ReadonlyMap<Entity, Fields> | undefined;
  /**
   * For a provider: the rows that it had. A refetch finds most in the same place, which saves looking
   * them up. A provider must also go on showing as many levels as the views in its value show.
   */
  readonly lastRows?: readonly Entity[];
  /** Told of each entity that is given as data, outside relations. */
  readonly onRow?: ((entity: Entity, data: Fields) => void) | undefined;
}

/** An object is what is known of an entity, an edited copy of it, or a set of changes. */
type Form = 'entity' | 'edit' | 'patch';

export class Normaliser extends Splitter {
  /** An entity's relations come before it. */
  readonly statements: Statement[] = [];
  /** How many levels of cyclic relations the data has had. */
  depth = 0;
  /** A relation now shows more levels than before, so equal data may show differently. */
  hasDeepened = false;
  hasWholes = false;

  readonly #options: NormaliseOptions;
  #isWeak = false;
  #rowCount = 0;
  #referenceCount = 0;
  /** Data may reach one object by many ways, where relations are cyclic. */
  #seen: Map<object, Statement> | undefined;
  /** The latest fields stated for an entity with `merge`, which the next mention merges into. */
  #merged: Map<Entity, Fields> | undefined;

  constructor(options: NormaliseOptions) {
    super(options.label);
    this.#options = options;
  }

  /** What a binding points at. An object that the group handed out stands for its entity, and says nothing new. */
  protected row(value: unknown, leaf: Leaf): Shape {
    if (!isObject(value)) return this.#bareId(value, leaf);
    const table = leaf.tableOf(value);
    if (!table) return new PlainData(this.#copy(value, undefined));
    const { locals } = leaf;
    const handedOut = table.handedOut.get(value);
    let entity = handedOut && this.#refer(value, handedOut);
    if (!entity) {
      const id = table.idOf(value);
      if (id === null) return this.#anonymous(value, table);
      entity = this.#recordOf(id, table, leaf.isInRecord ? 'record' : 'value');
      if (entity.view !== value) this.#state(entity, value, locals, leaf.isWhole);
    }
    if (!locals) return entity;
    const own: Fields = {};
    for (const name of locals) setField(own, name, this.#copy(getField(value, name), undefined));
    return new LocalRow(entity, own);
  }

  /** Takes an object as what is known of an entity, by default the one that its id leads to. */
  state(value: unknown, table: Table, isWhole?: boolean, entity?: Entity): Entity {
    entity ??= this.#recordOf(isObject(value) ? table.idOf(value) : undefined, table, 'argument');
    this.#state(entity, value as Fields, table.localsOf(value), isWhole);
    return entity;
  }

  /** Takes an object as changes to an entity, in which `undefined` clears. */
  patch(entity: Entity, changes: Fields): Statement {
    return this.#read(entity, changes, 'patch', entity.table.localsOf(changes));
  }

  #state(entity: Entity, data: Fields, omitted: readonly string[] | undefined, isWhole?: boolean): void {
    const { table } = entity;
    const seen = table.isCyclic ? (this.#seen ??= new Map<object, Statement>()) : undefined;
    let statement = seen?.get(data);
    if (statement?.entity !== entity) {
      const isEdit = this.#options.isEdit && entity.isVisible;
      if (!this.level) this.#options.onRow?.(entity, data);
      const merged = table.merges.length && !isEdit ? this.#merge(entity, data) : data;
      statement = this.#read(entity, merged, isEdit ? 'edit' : 'entity', omitted);
      seen?.set(data, statement);
      const key = table.aliases.size ? toKey(table.idOf(data)) : entity.key;
      if (key !== entity.key) statement.oldKey = key;
      if (!isEdit || key !== entity.key || Object.keys(statement.fields).length)
        this.statements.push(statement);
    }
    if (isWhole && statement.presence) {
      statement.clearsAllBut = omitted ?? NONE;
      this.hasWholes = true;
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
    let fields =
      form === 'entity' && held && !omitted && isPlainObject(data) ? undefined : copyIncoming(data);
    let count = 0;
    for (const name in data) {
      const given = data[name];
      count++;
      // Most fields are primitives, and either new or as they were.
      if (!isObject(given) && given !== undefined) {
        const isSettled = fields ? !held && !omitted : given === held![name];
        // A cyclic relation counts as a level even when it is `null`.
        if (isSettled && !((fields || table.isCyclic) && table.relationsByName.has(name))) continue;
      }
      if (!Object.hasOwn(data, name)) continue;
      const isOmitted = omitted?.includes(name);
      const before = getField(held, name);
      const value = isOmitted ? undefined : this.#take(table, name, given, held);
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
    const presence = form === 'entity' || undefined;
    const version = presence ? table.versionOf(data) : table.versionAfter(held, fields);
    return { entity, fields, presence, version, depth, isWeak: this.#isWeak, oldKey: undefined };
  }

  /** A field's value as it is stored. What equals the held value is that value. */
  #take(table: Table, name: string, given: unknown, heldFields: Fields | undefined): unknown {
    if (given === undefined) return;
    const held = getField(heldFields, name);
    // An id keeps the type that it first came as.
    if (name === table.idField) return held ?? given;
    const relation = table.relationsByName.get(name);
    if (!relation) return isObject(given) ? this.#copy(given, held) : given;
    const siblingDepth = this.depth;
    const referenceCount = this.#referenceCount;
    this.depth = 0;
    this.path.push(name);
    let shape = this.split(given, relation.route);
    this.path.pop();
    if (relation.isLazy) this.#deepen(relation);
    this.depth = Math.max(siblingDepth, this.depth + Number(relation.isLazy));
    if (referenceCount !== this.#referenceCount) {
      relation.hasReferences = true;
      shape = keepExpanded(shape, table.storedField(heldFields, name) as Shape);
    }
    if (shape instanceof Entity)
      return relation.route.leaf?.table ? this.#storedAs(shape, held, table) : shape;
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

  #bareId(value: unknown, { table }: Leaf): Shape {
    if (table && !this.level) throw missingId(table, this.label, this.path, 'value');
    if (!isId(value)) return value as Shape;
    const entity = table && this.#recordAt(toKey(value), table);
    // Whoever names an entity after its removal knows better.
    if (entity?.status === 'removed' && entity.age < this.#options.age) return new PlainData(value);
    this.#referenceCount++;
    return new Reference(entity, value);
  }

  /** Inside an entity, or in place of one, a wrapper's other members are kept from the caller as a field is. */
  protected override wrap(value: Fields, branches: Branches, isAnonymous: boolean): Wrapper {
    const wrapper = super.wrap(value, branches, isAnonymous);
    if (!isAnonymous && (!this.level || this.#options.isLoad)) return wrapper;
    const { template, names } = wrapper;
    for (const name of Object.keys(template))
      if (isObject(template[name]) && !names.includes(name))
        setField(template, name, this.#copy(template[name], undefined));
    return wrapper;
  }

  /** An object whose id is `null` stays where it is, and only its relations are followed. */
  #anonymous(value: Fields, { relations }: Table): Shape {
    if (++this.level > MAX_DEPTH + 1) throw tooDeep(this.label);
    const wrapper = this.wrap(
      value,
      relations.map(({ name, route }) => [name, route]),
      true,
    );
    this.level--;
    for (const entity of entitiesIn(wrapper)) entity.extras.keepsLastValue = true;
    return wrapper;
  }

  #refer(view: Fields, handedOut: Entity | LocalRow): Entity {
    const record = (handedOut instanceof LocalRow ? handedOut.inner : handedOut).current;
    const { table } = record;
    if (this.#options.lastRows) this.depth = Math.max(this.depth, table.depths.get(view) ?? 0);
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
    return copyData(value, held, this.#options);
  }

  #recordOf(id: unknown, table: Table, whereabouts: Whereabouts): Entity {
    if (!isId(id)) throw missingId(table, this.label, this.path, whereabouts);
    const key = toKey(id);
    const last = this.level || table.aliases.size ? undefined : this.#options.lastRows?.[this.#rowCount++];
    return last?.key === key && last.table === table && !last.isFreed ? last : this.#recordAt(key, table);
  }

  #recordAt(key: Key, table: Table): Entity {
    const { isLoad, age } = this.#options;
    const alias = isLoad && table.aliases.size ? table.aliases.get(key) : undefined;
    if (!alias) return recordFor(table, key);
    return age < alias.age ? alias.entity : ownRecordFor(table, key);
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

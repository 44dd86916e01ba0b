import type { Entity, Key, Statement, Table } from '../../groups/extension/records.js';
import { RESTORED, recordFor } from '../../groups/extension/snapshots.js';
import { AddressMap } from '../records/address-map.js';
import type { Encoded } from '../records/encoded.js';
import { finish } from '../shared/work.js';
import { badSnapshot } from '../snapshot/codec.js';
import type { SavedEntity } from '../snapshot/format.js';
import type { Address } from '../snapshot/link.js';
import { loadEntities } from '../snapshot/load-entities.js';
import type { Context } from './context.js';
import { addressOf, confirmedFields, type EntityRecorder } from './entity-recorder.js';
import type { GroupNames } from './group-names.js';

interface Due {
  readonly saved: SavedEntity;
  readonly data: Encoded<SavedEntity>;
  /** It was loaded or written here before its saved form came. */
  readonly isAhead: boolean;
}

/** Brings saved entities into the store, each when something first needs or touches it. */
export class EntitySupplier {
  /** The changes that are heard meanwhile are no news. */
  isSupplying = false;
  /** The tables that have been given all their entities. */
  #complete = new WeakSet<Table>();
  readonly #context: Context;
  readonly #groups: GroupNames;
  readonly #recorder: EntityRecorder;
  readonly #onOvertaken: (statement: Statement, saved: SavedEntity) => void;

  constructor(
    context: Context,
    groups: GroupNames,
    recorder: EntityRecorder,
    onOvertaken: (statement: Statement, saved: SavedEntity) => void,
  ) {
    this.#context = context;
    this.#groups = groups;
    this.#recorder = recorder;
    this.#onOvertaken = onOvertaken;
  }

  /** Answers the app's look-up of one entity, or of all. */
  lookUp(table: Table, key?: Key): void {
    const { latest } = this.#context;
    const group = table.group.name;
    if (key === undefined ? this.#complete.has(table) : !latest.hasEntity({ group, key })) return;
    if (!this.#groups.fits(table)) return;
    if (key === undefined && latest.stored()) this.#complete.add(table);
    const addresses = key === undefined ? latest.addresses(group) : [{ group, key }];
    this.#supplyEach(addresses);
    // One that only a bare id names gets a record too, which `replaces` needs.
    for (const address of addresses) this.#recorder.kept.retain(recordFor(table, address.key));
  }

  /** Puts what is saved of these entities under what they have. */
  fillIn(entities: Iterable<Entity>): void {
    const fitting = new Set([...this.#groups.tables.values()].filter((table) => this.#groups.fits(table)));
    const addresses = [...entities].filter(({ table }) => fitting.has(table)).map(addressOf);
    this.#supplyEach(addresses.filter((address) => this.#context.latest.hasEntity(address)));
  }

  /** Brings in all that some links lead to. Returns false, with nothing changed, if any of it is damaged. */
  supply(links: readonly Address[]): boolean {
    const { scope, latest } = this.#context;
    try {
      const due = this.#collect(links);
      if (due.size) scope.batch(() => this.#load(due));
      return true;
    } catch (error) {
      latest.stored()?.foundDamage(error);
      return false;
    }
  }

  clear(): void {
    this.#complete = new WeakSet();
  }

  #supplyEach(addresses: readonly Address[]): void {
    if (!this.supply(addresses) && addresses.length > 1) for (const each of addresses) this.supply([each]);
  }

  #collect(links: readonly Address[]): Map<Table, Due[]> {
    const recorder = this.#recorder;
    const due = new Map<Table, Due[]>();
    const reached = new AddressMap<true>();
    const lists = [links];
    for (const list of lists) {
      for (const address of list) {
        const table = this.#groups.tables.get(address.group);
        if (!table || reached.get(address)) continue;
        reached.set(address, true);
        recorder.claimKey(table, address.key);
        const entity = table.find(address.key);
        // Its latest change first, or a field that was cleared would come back.
        const baseline = entity && recorder.baselines.has(entity) ? recorder.capture(entity) : undefined;
        const record = this.#context.latest.entity(address);
        // A relation that has just changed may lead to what is only here so far.
        if (!record && !entity) throw badSnapshot(`lacks ${address.group} ${address.key}`);
        const isAhead = !!entity && !baseline && entity.status !== 'unknown';
        const data = record?.data;
        if (isAhead && !data) this.#overtaken(entity, undefined, undefined);
        // Another tab may have saved more of it, and a removed one keeps its last value only while it is related to.
        const isHere = data === baseline?.data && !!entity?.shown;
        if (!data || isHere || (entity && entity.key !== address.key)) continue;
        const each = { saved: data.readForApp(), data, isAhead };
        if (!due.get(table)?.push(each)) due.set(table, [each]);
        if (table.relations.length) lists.push(finish(data.links()));
      }
    }
    return due;
  }

  #load(due: ReadonlyMap<Table, readonly Due[]>): void {
    const { latest } = this.#context;
    const deliveries = Array.from(due, ([table, all]) => ({
      table,
      reach: latest.stored()?.layouts.get(table.group.name)?.reach ?? {},
      entities: all.map(({ saved }) => saved),
    }));
    let statements: Statement[];
    this.isSupplying = true;
    try {
      statements = loadEntities(deliveries, this.#groups.tables, () => RESTORED);
    } finally {
      this.isSupplying = false;
    }
    [...due.values()].flat().forEach(({ saved, data, isAhead }, index) => {
      const statement = statements[index]!;
      const { entity, fields } = statement;
      if (!isAhead)
        return void this.#recorder.baselines.set(entity, { fields: confirmedFields(entity), data });
      this.#overtaken(entity, saved.isRemoved ? undefined : fields, data);
      this.#onOvertaken(statement, saved);
    });
  }

  #overtaken(entity: Entity, fields: Statement['fields'] | undefined, data: Due['data'] | undefined): void {
    this.#recorder.baselines.set(entity, { fields, data });
    this.#recorder.mark(entity);
    this.#context.changed();
  }
}

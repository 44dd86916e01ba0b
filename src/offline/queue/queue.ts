// Which write waits for which. A change looks only at the writes next to it, so a long queue drains in linear time.
import type { Id } from '../../groups/index.js';
import { isInDoubt } from '../records/format.js';
import { laneWithRealIds, type RealIds } from '../records/temp-ids.js';
import { SortedList, SortedLists } from './sorted-list.js';
import { byPlace, byTurn, type Write } from './write.js';

/** The lane of the writes that say nothing of what they change. Any two of them may be to the same thing. */
const COMMON_LANE = '';

export class Queue {
  /** The writes that this release has no mutation for. */
  readonly unknown = new Set<Write>();
  /** The active writes that may have created an entity, and have no answer yet. */
  readonly creating = new Set<Write>();
  readonly #ids: RealIds;
  readonly #onChange: (write: Write, hasJustFailed: boolean) => void;
  /** What a `send` that is still running has replaced. A write to the real id must not overtake the others. */
  readonly #foreseen = new Map<string, Id>();
  readonly #byId = new Map<string, Write>();
  readonly #all = new SortedList<Write>(byPlace);
  readonly #holders = new SortedLists<Write>(byPlace);
  readonly #creators = new SortedLists<Write>(byPlace);
  /** Only active writes are in a lane. */
  readonly #lanes = new SortedLists(byTurn);
  /** Those whose turn may have come. */
  readonly #candidates = new SortedList(byTurn);

  constructor(ids: RealIds, onChange: (write: Write, hasJustFailed: boolean) => void) {
    this.#ids = ids;
    this.#onChange = onChange;
  }

  /** Oldest first. */
  get writes(): readonly Write[] {
    return this.#all.items;
  }

  get(id: string): Write | undefined {
    return this.#byId.get(id);
  }

  has(write: Write): boolean {
    return this.get(write.record.id) === write;
  }

  /** Adds a write, or files it anew after a change. */
  update(write: Write): void {
    const isMoving = !this.has(write) || write.sequence !== write.record.sequence;
    if (isMoving) {
      this.#unlist(write);
      write.sequence = write.record.sequence;
      this.#list(write);
    }
    this.#refile([write, ...(isMoving ? this.#dependantsOf(write) : [])]);
  }

  delete(write: Write): void {
    this.#unlist(write);
    this.#refile(this.#dependantsOf(write));
  }

  /** A temporary id has been replaced. Gives the writes that hold it. */
  follow(temporary: string): readonly Write[] {
    const holders = this.#holders.get(temporary);
    if (this.#ids.has(temporary)) this.#foreseen.delete(temporary);
    this.#refile(holders);
    return holders;
  }

  foresee(temporary: string, real: Id): void {
    this.#foreseen.set(temporary, real);
    this.follow(temporary);
  }

  /** Takes the next write that may be sent. */
  next(): Write | undefined {
    for (let write; (write = this.#candidates.items.shift());) {
      const { entry, isInFlight, isResting, ownLanes } = write;
      const isFree = !entry.isSaving && !isInFlight && !isResting && !this.#needsOf(write).length;
      if (isFree && ownLanes.every((lane) => this.#lanes.get(lane)[0] === write)) return write;
    }
  }

  /** The active writes in a lane, in the order in which they will be sent. */
  lane(name: string): readonly Write[] {
    return this.#lanes.get(name);
  }

  /** Whether a write with this temporary id would be the one to create it. */
  isNew(temporary: string): boolean {
    return !this.#ids.has(temporary) && !this.#creators.get(temporary).length;
  }

  isCreating(temporary: string): boolean {
    return this.#creators.get(temporary).some(({ isActive }) => isActive);
  }

  /** The write and all that depend on it, however indirectly, newest first. */
  withDependants(write: Write): Write[] {
    const found = new Set([write]);
    for (const each of found) {
      for (const other of this.#dependantsOf(each)) if (this.#needsOf(other).includes(each)) found.add(other);
    }
    return [...found].sort(byPlace).reverse();
  }

  #dependantsOf(write: Write): Write[] {
    const open = write.record.creates.filter((id) => !this.#ids.has(id));
    return open.flatMap((id) => this.#holders.get(id)).filter((other) => other !== write);
  }

  /** The creators that it waits for. One that has been tried had all that it needed. */
  #needsOf(write: Write): (Write | 'lost')[] {
    const { tempIds, creates, attempts } = write.record;
    return (attempts ? [] : tempIds).flatMap((id) => {
      const [creator] = this.#creators.get(id);
      if (this.#ids.has(id)) return [];
      if (creator && byPlace(creator, write) < 0) return creator;
      return creates.includes(id) ? [] : 'lost';
    });
  }

  #failureOf(write: Write): Write['failedBy'] {
    if (write.record.state === 'failed') return write;
    return this.#needsOf(write)
      .map((need) => (need === 'lost' ? need : need.failedBy))
      .find(Boolean);
  }

  #refile(writes: Iterable<Write>): void {
    const due = new Set(writes);
    for (const write of due) {
      const before = write.failedBy;
      due.delete(write);
      this.#leaveLanes(write);
      write.failedBy = this.#failureOf(write);
      if (write.isActive) this.#joinLanes(write);
      if (write.failedBy !== before) for (const other of this.#dependantsOf(write)) due.add(other);
      this.#onChange(write, !before && !!write.failedBy);
    }
  }

  #joinLanes(write: Write): void {
    const { record } = write;
    const current = (lane: string): string =>
      laneWithRealIds(lane, (id) => this.#foreseen.get(id) ?? this.#ids.get(id));
    const entities = record.entities.map(current);
    const shared = [...new Set([...entities, ...record.tempIds])];
    // No group's name is empty, so a named lane is never taken for an entity's.
    const named = record.lane === undefined ? [] : [`:${current(record.lane)}`];
    if (!named.length && !shared.length) shared.push(COMMON_LANE);
    write.isStarted = write.isInFlight || isInDoubt(record);
    if (write.isStarted && record.creates.length) this.creating.add(write);
    write.lanes = [...named, ...shared];
    write.ownLanes = named.length ? named : shared;
    for (const lane of write.lanes) this.#lanes.add(lane, write);
    this.#candidates.add(write);
  }

  #leaveLanes(write: Write): void {
    this.#candidates.delete(write);
    this.creating.delete(write);
    for (const lane of write.lanes) {
      this.#lanes.delete(lane, write);
      const [first] = this.#lanes.get(lane);
      if (first) this.#candidates.add(first);
    }
    write.lanes = write.ownLanes = [];
  }

  #list(write: Write): void {
    const { id, tempIds, creates } = write.record;
    this.#byId.set(id, write);
    this.#all.add(write);
    if (!write.steps) this.unknown.add(write);
    for (const temporary of tempIds) this.#holders.add(temporary, write);
    for (const temporary of creates) this.#creators.add(temporary, write);
  }

  #unlist(write: Write): void {
    const { id, tempIds, creates } = write.record;
    this.#leaveLanes(write);
    this.#byId.delete(id);
    this.#all.delete(write);
    this.unknown.delete(write);
    for (const temporary of tempIds) this.#holders.delete(temporary, write);
    for (const temporary of creates) this.#creators.delete(temporary, write);
  }
}

import type { Node, Scope, ServedSnapshot, Service } from '../../graph/index.js';
import { WriteLog } from './write-log.js';

/** What a hydrated provider was given. */
export interface Given {
  readonly value: unknown;
  /** Stops following what it watched on the server. */
  readonly stop: (() => void) | undefined;
}

/** Tells snapshots apart without keeping them: the text starts with its checksum. */
export function keyOf(text: string): string {
  return JSON.stringify([text?.length, text?.slice?.(0, 64)]);
}

/** What a container remembers of its snapshots, to give a further one its place among them. A reset starts it afresh. */
export class History implements Service {
  /** The names of the providers in each snapshot that it has taken. */
  readonly taken = new Map<string, ReadonlySet<string>>();
  /** Those that are part of a page's HTML. */
  readonly served = new Map<string, ServedSnapshot>();
  readonly given = new WeakMap<Node, Given>();
  writes: WriteLog | undefined;
  /** Whether two snapshots have had one provider, or have disagreed on an entity. */
  hasOverlap = false;
  /** The age of the latest value that any snapshot had for each provider. */
  readonly #ages = new Map<string, number>();
  /** The snapshots that this container and its descendants have taken, since the last reset and before it. */
  readonly #seen = new Set<string>();
  readonly #retired = new Set<string>();
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Whether each provider and entity is as the one snapshot that had it gave it. */
  get isIntact(): boolean {
    return !this.hasOverlap && this.writes?.hasDiverged === false;
  }

  add(key: string, names: ReadonlySet<string>): void {
    this.taken.set(key, names);
    this.writes ??= new WriteLog(this.#scope);
    for (const scope of this.#scope.lineage) scope.service(History).#seen.add(key);
  }

  retire(key: string): void {
    this.#retired.add(key);
  }

  isFromBeforeReset(key: string): boolean {
    return this.#scope.lineage.some((scope) => scope.service(History).#retired.has(key));
  }

  /** Returns whether no later value of the provider has come. */
  advance(name: string, age: number): boolean {
    this.hasOverlap ||= this.#ages.has(name);
    if (!this.isLatest(name, age)) return false;
    this.#ages.set(name, age);
    return true;
  }

  isLatest(name: string, age: number): boolean {
    return age >= (this.#ages.get(name) ?? age);
  }

  clear(): void {
    for (const key of this.#seen) this.retire(key);
    for (const each of [this.#seen, this.taken, this.served, this.#ages]) each.clear();
    this.writes?.close();
    this.writes = undefined;
    this.hasOverlap = false;
  }
}

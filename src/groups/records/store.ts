import type { Scheduler, Scope, Service } from '../../graph/index.js';
import type { UpdateSource } from '../public-types.js';
import { Extensible } from './extensible.js';
import { chooseSeal, type Seal } from './fields.js';
import type { Arrival } from './stamps.js';

/** Work that some writes have left for when its result is wanted. */
export interface Postponement {
  finish(): void;
  /** Finishes if the entities of this group may show the result. */
  finishFor(table: { readonly reachable: ReadonlySet<object> }): void;
  /** Whether a write from this source may add to it. */
  continuesWith(source: UpdateSource): boolean;
}

/** What all the entities of a container and its children share. */
export class Store extends Extensible implements Service {
  /** Orders loads, writes and runs. */
  clock = 0;
  commits = 0;
  /** When each pending run started, oldest first. */
  readonly runs = new Set<number>();
  /** How many entities have optimistic changes of their own. */
  overlays = 0;
  /** Whose doing a write is, if it names nobody: the provider whose `handleGroupUpdate` is being called. */
  author: object | undefined;
  postponed: Postponement | undefined;
  readonly seal: Seal = chooseSeal();
  readonly scheduler: Scheduler;

  constructor({ scheduler }: Scope) {
    super();
    this.scheduler = scheduler;
  }

  get oldestRun(): number {
    return this.runs.values().next().value ?? Infinity;
  }

  /** A write that is made now. */
  now(run: number = 0): Arrival {
    return { age: ++this.clock, run, isLocal: true, time: undefined };
  }

  clear(): void {}
}

export function storeOf(scope: Scope): Store {
  return scope.root.service(Store);
}

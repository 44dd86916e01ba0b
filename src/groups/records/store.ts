import { homeOf, type Scheduler, type Scope, type Service } from '../../graph/index.js';
import { Collector } from '../retention/collector.js';
import type { Entity } from './entity.js';
import { Feedback } from '../changes/feedback.js';
import { chooseSeal, type Seal } from './fields.js';
import type { GroupDefinition } from '../api/group.js';
import { Pending } from '../changes/pending.js';
import type { Arrival } from '../merge/precedence.js';
import { Table } from './table.js';
import { ShownPainter } from '../denormalise/views.js';

/** What all the entities of a container and its children share. */
export class Store implements Service {
  /** Orders loads, writes and runs. */
  clock = 0;
  commits = 0;
  /** When each pending run started, oldest first. */
  readonly runs = new Set<number>();
  /** The entities with optimistic changes of their own. */
  readonly overlaid = new Set<Entity>();
  /** The provider whose `handleGroupUpdate` is being called. */
  runningHook: object | undefined;
  readonly seal: Seal = chooseSeal();
  /** For the relations of a group with no cycles. */
  readonly painter: ShownPainter = new ShownPainter(this.seal, 0, true);
  readonly scheduler: Scheduler;
  readonly collector: Collector = new Collector(this);
  readonly pending: Pending;
  readonly feedback: Feedback;

  constructor({ scheduler }: Scope) {
    this.scheduler = scheduler;
    this.pending = new Pending(scheduler);
    this.feedback = new Feedback(scheduler);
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

/** The tables that one container owns. */
export class Tables implements Service {
  readonly byGroup = new Map<GroupDefinition, Table>();
  /** Told of each table, after it is made. */
  readonly listeners = new Set<(table: Table) => void>();

  clear(): void {
    this.byGroup.forEach((table) => table.clear());
  }
}

export function tableOf(scope: Scope, group: GroupDefinition): Table {
  return homeOf(scope, group).service(Tables).byGroup.get(group) ?? createTables(scope, group);
}

/** Makes a group's table together with those that its relations lead to, or else none of them. */
function createTables(scope: Scope, first: GroupDefinition): Table {
  const created: Table[] = [];
  const tableIn = (from: Scope, group: GroupDefinition): Table => {
    const home = homeOf(from, group);
    const known =
      home.service(Tables).byGroup.get(group) ??
      created.find((each) => each.group === group && each.scope === home);
    return known ?? created[created.push(new Table(group, home, storeOf(home))) - 1]!;
  };
  const result = tableIn(scope, first);
  for (const table of created) table.relate((related) => tableIn(table.scope, related));
  for (const table of created) {
    table.isCyclic = [...table.reachable].some(({ relations }) => relations.some(({ isLazy }) => isLazy));
    table.scope.service(Tables).byGroup.set(table.group, table);
  }
  for (const table of created) table.scope.service(Tables).listeners.forEach((listener) => listener(table));
  return result;
}

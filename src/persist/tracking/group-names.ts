import { isSameList, type Table } from '../../groups/extension/records.js';
import { nodesOf } from '../seeding/scope-of.js';
import { isDevelopment } from '../shared/environment.js';
import { relationsOf } from '../snapshot/save-entities.js';
import { isListened, type Context } from './context.js';
import { shows } from './provider-state.js';

export interface GroupNamesListener {
  claimed(table: Table): void;
  willReplace(table: Table): void;
}

/** Says which table a group's name stands for in the storage. That is the first, until hot reloading replaces it. */
export class GroupNames {
  readonly tables = new Map<string, Table>();
  readonly #replaced = new WeakSet<Table>();
  readonly #context: Context;
  readonly #listener: GroupNamesListener;

  constructor(context: Context, listener: GroupNamesListener) {
    this.#context = context;
    this.#listener = listener;
  }

  isCurrent(table: Table): boolean {
    return this.tables.get(table.group.name) === table;
  }

  /** Gives these tables, and those that they lead to, their names. Returns one whose name is another's. */
  claim(tables: readonly Table[]): Table | undefined {
    const wanting = new Set(
      tables.flatMap(({ reachable }) => [...reachable]).filter((each) => !this.isCurrent(each)),
    );
    const claimed: Table[] = [];
    for (const table of wanting) {
      const holder = this.tables.get(table.group.name);
      if (holder) {
        if (!isDevelopment() || this.#replaced.has(table) || this.#isInUse(holder)) continue;
        this.#listener.willReplace(holder);
        this.#replaced.add(holder);
      }
      this.tables.set(table.group.name, table);
      claimed.push(table);
    }
    for (const table of claimed) this.#listener.claimed(table);
    return [...wanting].find((table) => !this.isCurrent(table));
  }

  /** Whether the stored entities can be read into a table: they must have been saved with the same relations. */
  fits({ reachable }: Table): boolean {
    const layouts = this.#context.latest.stored()?.layouts;
    return [...reachable].every((table) => {
      const saved = layouts?.get(table.group.name);
      return this.isCurrent(table) && (!saved || isSameList(saved.relations, relationsOf(table)));
    });
  }

  #isInUse(table: Table): boolean {
    return nodesOf(this.#context.scope).some((node) => isListened(node) && shows(node, table));
  }
}

import {
  AsyncNode,
  check,
  isPlainObject,
  isThenable,
  selectionOf,
  type Fields,
  type Listenable,
  type Recipe,
  type Scope,
} from '../../graph/index.js';
import { idOf } from '../../groups/extension/runs.js';
import type { GroupDefinition } from '../../groups/extension/store.js';
import type { Id } from '../../groups/index.js';
import { openRun, type GroupWrite, type OpenRun } from '../../mutations/index.js';
import type { Steps } from '../queue/write.js';
import { copyOf, type WriteRecord } from '../records/format.js';
import { isTempId, withRealIds, type RealIds } from '../records/temp-ids.js';
import type { AnswerWrite } from './answer.js';
import { Recount, cumulativeFields, revised, without } from './recount.js';

export interface Address {
  readonly group: GroupDefinition;
  readonly id: Id;
  /** What showed before the step. */
  readonly before: Fields | undefined;
  /** What the step has put under a temporary id. */
  draft?: Fields;
}

/** One showing of a write: a run that stays open from its optimistic step until the server has answered. */
export class Preview {
  readonly run: OpenRun;
  readonly recount: Recount;
  /** The entities that it has changed optimistically or looked for, by `group:id`. */
  readonly touched = new Map<string, Address>();
  /** Those that it looked for in vain. */
  readonly missing: Address[] = [];
  /** Those that it has put where there was none. */
  readonly created: Address[] = [];
  /** The async providers that its step read before they had a value. */
  readonly unloaded = new Set<AsyncNode>();
  /** What `send` has written to its transaction, and the temporary ids that this has replaced. */
  readonly answer: AnswerWrite[] = [];
  readonly replacements = new Map<string, Id>();
  /** Those that it has written to, in either way, or looked in. */
  readonly groups = new Set<GroupDefinition>();
  /** Its step must run again before the next attempt. */
  isOutdated = false;
  /** Counts its writes of either kind. */
  writeCount = 0;
  /** Set once its record exists. */
  source: { readonly record: WriteRecord } | undefined;
  readonly #scope: Scope;
  readonly #ids: RealIds;
  readonly #onReplace: (temporary: string, real: Id) => void;
  #isShowing = false;

  constructor(scope: Scope, name: string, ids: RealIds, onReplace: (temporary: string, real: Id) => void) {
    this.#onReplace = onReplace;
    this.#scope = scope;
    this.#ids = ids;
    this.recount = new Recount(ids, () => this.source?.record);
    this.run = openRun(scope, name, {
      intercept: (write) => {
        this.writeCount++;
        this.groups.add(write.group as GroupDefinition);
        return write.isOptimistic ? this.#optimistic(write) : this.#confirmed(write);
      },
      earlier: ({ table, key }) => this.source?.record.earlier?.[`${table.group.name}:${key}`],
      missed: (group, id) => {
        if (this.#isShowing) this.missing.push(this.#touch(group as GroupDefinition, id));
      },
    });
    const { tx } = this.run;
    const read = tx.read.bind(tx);
    tx.read = (listenable) => {
      try {
        return read(listenable);
      } finally {
        if (this.#isShowing) this.#noteRead(listenable);
      }
    };
  }

  /** Runs the optimistic step, and throws what it throws. */
  show(steps: Steps, args: unknown): void {
    this.#isShowing = true;
    try {
      const returned: unknown = steps.optimistic?.(this.run.tx, copyOf(withRealIds(args, this.#ids)));
      check(!isThenable(returned), 'The optimistic step', 'synchronous');
    } finally {
      this.#isShowing = false;
    }
  }

  /** Whether its step must run again when something that it lacked has come. */
  get isIncomplete(): boolean {
    return this.missing.length > 0 || this.unloaded.size > 0;
  }

  /** Whether each entity that it touched under a replaced id has become the real one here. */
  get hasMoved(): boolean {
    return [...this.touched.values()].every(({ group, id }) => {
      const real = withRealIds(id, this.#ids);
      const entity = real !== id && group.get(this.#scope, id);
      return real === id || (!!entity && entity === group.get(this.#scope, real));
    });
  }

  /** For an answer that this tab has missed: gives the entities that it shows under replaced ids the real ones. */
  assumeIds(): void {
    for (const { group, id } of this.touched.values()) {
      const real = withRealIds(id, this.#ids);
      const entity = real !== id && group.get(this.#scope, id);
      if (entity && idOf(group, entity) === id)
        group.put(this.run.tx, withRealIds(entity, this.#ids), { replaces: id });
    }
  }

  #noteRead(listenable: Listenable<unknown>): void {
    const node = this.#scope.find(selectionOf(listenable).definition);
    if (node instanceof AsyncNode && !node.hasValue) this.unloaded.add(node);
  }

  #touch(group: GroupDefinition, id: Id): Address {
    const name = `${group.name}:${id}`;
    const address = this.touched.get(name) ?? { group, id, before: group.get(this.#scope, id) };
    this.groups.add(group);
    this.touched.set(name, address);
    return address;
  }

  #optimistic(write: GroupWrite): GroupWrite {
    const group = write.group as GroupDefinition;
    const place = `${this.writeCount}`;
    if (write.type === 'put') {
      const guard = (entity: unknown, index: number): unknown => {
        const id = idOf(group, entity);
        if (id === undefined) return entity;
        const address = this.#touch(group, id);
        if (isTempId(id)) address.draft ??= entity as Fields;
        const isNew = !group.get(this.#scope, id);
        if (isNew && this.#isShowing) this.created.push(address);
        return !isNew && isPlainObject(entity) ? this.recount.fields(`${place}.${index}`, entity) : entity;
      };
      return { ...write, input: Array.isArray(write.input) ? write.input.map(guard) : guard(write.input, 0) };
    }
    this.#touch(group, write.id);
    if (write.type === 'remove') return write;
    const { change } = write;
    if (typeof change === 'function')
      return { ...write, change: this.recount.recipe(place, change as Recipe<Fields>) };
    return isPlainObject(change) ? { ...write, change: this.recount.fields(place, change) } : write;
  }

  #confirmed(write: GroupWrite): GroupWrite {
    const { isOptimistic: _, ...call } = write;
    const told = { ...call, group: write.group.name } as AnswerWrite;
    if (!this.#isShowing) this.answer.push(told);
    if (write.type === 'put' && isTempId(write.options?.replaces)) {
      const real = idOf(write.group, [write.input].flat()[0]);
      if (real !== undefined) {
        this.replacements.set(write.options.replaces, real);
        this.#onReplace(write.options.replaces, real);
      }
    }
    if (write.type !== 'update' || told.type !== 'update' || typeof write.change !== 'function') return write;

    const recipe = write.change as Recipe<Fields>;
    told.change = undefined;
    const change = revised(recipe, (changes, base) => {
      // The server may only be repeating its answer, to a tab that has since loaded the result.
      const names = this.source?.record.wasInDoubt ? cumulativeFields(recipe, base, changes) : [];
      if (names.length) this.recount.hasHeldBack = true;
      return (told.change = without(changes, names));
    });
    return { ...write, change };
  }
}

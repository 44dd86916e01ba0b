import type { Changeset } from '../merge/changeset.js';
import { withClearings } from '../merge/confirm.js';
import { noteOverwrite } from '../merge/replace.js';
import { normalise, type Input, type Normalised } from '../normalise/normalise.js';
import type { NormaliseOptions } from '../normalise/normaliser.js';
import { commit, type Delivery } from '../pipeline.js';
import type { UpdateSource } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import { getField } from '../records/fields.js';
import type { Arrival } from '../records/stamps.js';
import { arrivalOf, type Aim, type Redo } from './aim.js';
import { postpone } from './postponed.js';

/** How the data of a write is read. With `isEdit`, it is a set of changes. */
export function writeOptions({ table, run, isOptimistic }: Aim, isEdit: boolean): NormaliseOptions {
  const against = isOptimistic ? 'shown' : 'confirmed';
  return {
    label: table.group.name,
    seal: table.store.seal,
    against,
    isEdit,
    clears: isEdit,
    age: run?.age ?? Infinity,
  };
}

/** One `put`, `update` or `remove`. */
export class Write implements Delivery {
  readonly source: UpdateSource;
  readonly retains: boolean;
  /** For an optimistic recipe. */
  redo: Redo | undefined;
  /** For an optimistic update that has waited: the fields in which it must not show. */
  answered: readonly string[] | undefined;
  /** Comes before the merge, with the record of what is put. */
  prepare: ((changeset: Changeset, record: Entity) => void) | undefined;
  /** The records of what was put. */
  records: readonly Entity[] | undefined;
  readonly #aim: Aim;
  readonly #input: Input;

  constructor(
    aim: Aim,
    input: Input,
    readonly arrival: Arrival = arrivalOf(aim),
  ) {
    this.#aim = aim;
    this.#input = input;
    this.source = aim.isOptimistic ? 'optimistic' : 'write';
    this.retains = !aim.isOptimistic;
  }

  make(): void {
    const { store } = this.#aim.table;
    store.scheduler.enter();
    try {
      if (this.prepare || !store.postponed?.continuesWith(this.source)) store.postponed?.finish();
      commit(store, this);
    } finally {
      store.scheduler.leave();
    }
  }

  postpone(parent: Entity, child: Entity): boolean {
    return postpone(parent, child, this.#aim.table, this.source);
  }

  normalise(): Normalised {
    return normalise(this.#input, writeOptions(this.#aim, 'changes' in this.#input));
  }

  merge(changeset: Changeset, { statements, records }: Normalised): void {
    const { run, isOptimistic } = this.#aim;
    this.records = records;
    this.prepare?.(changeset, records![0]!);
    for (const given of statements) {
      const statement = withClearings(given);
      const { entity } = statement;
      if (isOptimistic) run!.propose(statement, statement.presence ? undefined : this.redo, !!this.answered);
      else {
        if (statement.oldKey !== undefined) noteOverwrite(statement, this.arrival);
        changeset.confirm(statement, this.arrival, run?.hooks?.earlier?.(entity));
        if (!run) continue;
        if (!run.outcome) run.retain(entity);
        entity.overlay?.answer(run.age, statement);
      }
      if (entity.overlay) changeset.touch(entity, statement.depth);
    }
    if (!isOptimistic || !this.answered) return;
    const { entity } = statements.at(-1)!;
    const fields = Object.fromEntries(this.answered.map((name) => [name, getField(entity.confirmed, name)]));
    entity.overlay!.answer(run!.age, { entity, fields, presence: undefined });
  }
}

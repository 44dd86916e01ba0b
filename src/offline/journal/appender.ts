// Saves new writes. A write goes to the storage at once, under the next number that this tab knows of. That
// number is then checked against the storage's, so that a write saved in any tab precedes all made after it.
import { Failure } from '../../graph/index.js';
import { coalesced, type Later } from '../platform/later.js';
import { writeText, type WriteRecord } from '../records/format.js';
import { reviseCell } from './cells.js';
import { toShared, type Context } from './context.js';
import type { Log } from './log.js';
import { savedEntry, type Entry } from './replica.js';
import { UNNUMBERED, sequenceIn } from './scan.js';

export type NewRecord = Omit<WriteRecord, 'sequence' | 'revision'>;

export interface LogSource {
  /** The log, if it can be written to now. */
  readonly log: Log | undefined;
  openLog(): Promise<Log | Failure>;
  review(): Promise<void>;
}

interface Append {
  readonly entry: Entry;
  isPlaced: boolean;
  failure: Later<Failure | undefined>;
}

export class Appender {
  readonly #context: Context;
  readonly #source: LogSource;
  #pending: Append[] = [];
  #unnumbered = UNNUMBERED;
  /** Resolves when the writes so far are saved, or have been refused. */
  readonly save = coalesced(() => this.#save());

  constructor(context: Context, source: LogSource) {
    this.#context = context;
    this.#source = source;
  }

  /** Gives why the storage refused the write, if it did. */
  async add(record: NewRecord): Promise<Failure | undefined> {
    const unnumbered = { ...record, sequence: this.#unnumbered++, revision: 0 };
    const entry = {
      ...savedEntry(unnumbered, { cell: undefined, isStored: false }),
      isSaving: true,
      isOwn: true,
    };
    const append: Append = { entry, isPlaced: false, failure: undefined };
    const { log } = this.#source;
    const last = this.#pending.at(-1);
    this.#pending.push(append);
    if (log && last?.isPlaced !== false) this.#place(append, log);
    this.#context.replica.take(entry);
    // Should this page close before it can say more, the others will come looking.
    if (!last) this.#context.post({ type: 'saving', id: record.id });
    await this.save();
    return append.failure;
  }

  #place(append: Append, log: Log | Failure): void {
    const { replica } = this.#context;
    const { entry } = append;
    append.isPlaced = true;
    replica.revise(entry, { ...entry.record, sequence: replica.sequence + 1 });
    if (log instanceof Failure) return void (append.failure = log);
    entry.cell = log.nextCell();
    replica.cells.set(entry.cell, entry.record.id);
    append.failure = log.fill(entry.cell, writeText('write', entry.record));
  }

  async #save(): Promise<void> {
    const { replica, batch, post } = this.#context;
    const isLive = ({ entry }: Append): boolean => replica.has(entry);
    if (!this.#pending.length) return;
    const log = await this.#source.openLog();
    const appends = this.#pending.splice(0).filter(isLive);
    batch(() => appends.forEach((append) => append.isPlaced || this.#place(append, log)));
    for (const { entry, failure } of appends) entry.isStored = !(await failure);
    if (appends.some(isLive)) await this.#confirmNumbers(appends.map(({ entry }) => entry));

    const entries = appends.filter(isLive).map(({ entry }) => entry);
    if (entries.length) post({ type: 'written', writes: entries.map(toShared) });
    for (const entry of entries) entry.isSaving = false;
    batch(() => entries.forEach((entry) => replica.revise(entry)));
  }

  async #confirmNumbers(entries: readonly Entry[]): Promise<void> {
    const { storage, locks, keys, replica } = this.#context;
    const numbers = new Map<Entry, number>();
    await locks.during(keys.sequence, async () => {
      const stored = sequenceIn(await storage.get(keys.sequence));
      const last = entries.at(-1)!;
      if (stored >= entries[0]!.record.sequence) {
        replica.sequence = Math.max(replica.sequence, stored);
        const later = this.#pending.flatMap(({ entry, isPlaced }) => (isPlaced ? entry : []));
        for (const entry of [...entries, ...later]) numbers.set(entry, ++replica.sequence);
      }
      await storage.set(keys.sequence, String(numbers.get(last) ?? last.record.sequence));
    });
    if (!numbers.size) return;
    // From the last, so that they are in order whenever the page dies.
    for (const [entry, sequence] of [...numbers].reverse())
      await reviseCell(this.#context, entry, () => ({ sequence }));
    await this.#source.review();
  }
}

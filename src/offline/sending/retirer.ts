import { startTimer } from '../../graph/index.js';
import type { Journal } from '../journal/journal.js';
import type { Entry } from '../journal/replica.js';
import { coalesced } from '../platform/later.js';

const RETRY_DELAY = 30_000;

/**
 * Deletes answered writes once their real ids and their rows are stored. One for which that fails stays, to be
 * tried again; after a reload it is sent again with its key, and the server repeats its answer.
 */
export class Retirer {
  readonly #journal: Journal;
  readonly #flush: () => Promise<boolean>;
  /** In the order of their answers. */
  readonly #answered = new Set<Entry>();
  readonly #retireAll = coalesced(() => this.#retire());
  #cancelRetry: (() => void) | undefined;
  #isClosed = false;

  constructor(journal: Journal, flush: () => Promise<boolean>) {
    this.#journal = journal;
    this.#flush = flush;
  }

  /** Resolves when the write is deleted, or cannot be for now. */
  add(entry: Entry): Promise<void> {
    this.#answered.add(entry);
    return this.#retireAll();
  }

  retry(): void {
    if (this.#cancelRetry) void this.#retireAll();
  }

  /** Finishes what it has begun. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#cancelRetry?.();
    if (this.#answered.size) await this.#retireAll();
  }

  async #retire(): Promise<void> {
    const journal = this.#journal;
    const batch = [...this.#answered];
    this.#cancelRetry?.();
    this.#cancelRetry = undefined;
    // The batch in which the answer came must end first, or its rows would not be in what is saved.
    await Promise.resolve();
    if (await this.#flush()) await journal.retire(batch);
    for (const entry of batch) if (!journal.replica.has(entry)) this.#answered.delete(entry);
    if (!this.#isClosed && batch.some((entry) => this.#answered.has(entry)))
      this.#cancelRetry = startTimer(RETRY_DELAY, () => this.retry());
  }
}

// What a tab does when another tells it something.
import { startTimer } from '../../graph/index.js';
import { Unreadable, readText } from '../records/format.js';
import { toShared, type Context, type Message, type SharedWrite, type Wake } from './context.js';
import type { Erasure } from './erasure.js';
import { savedEntry, type Ending, type Entry } from './replica.js';

/** When to look in the storage for a write whose tab has fallen silent, in ms after the last look. */
const LOOKS = [1000, 5000, 30_000];

export interface Recipient {
  readonly erasure: Erasure;
  review(): Promise<void>;
  discard(entries: readonly Entry[], ending: 'erased'): void;
  forget(ids: readonly string[], ending: Ending): void;
  woken(wake: Wake): void;
}

export class Inbox {
  readonly #context: Context;
  readonly #journal: Recipient;
  readonly #looks = new Map<string, () => void>();

  constructor(context: Context, journal: Recipient) {
    this.#context = context;
    this.#journal = journal;
  }

  /** Called in a batch. A newer release's message of another type is passed over. */
  receive(message: Message): void {
    const { replica } = this.#context;
    const journal = this.#journal;
    switch (message?.type) {
      case 'saving':
        return this.#lookFor(message.id, 0);
      case 'written':
        return message.writes.forEach((write) => this.#take(write));
      case 'answered': {
        const entry = this.#take(message.write);
        replica.replace(message.replacements);
        if (entry) entry.replacements = message.replacements;
        return entry && replica.answer(entry, message.answer);
      }
      case 'dropped':
        replica.replace(message.replacements ?? []);
        return journal.forget(message.ids, message.ending);
      case 'erased':
        return this.#erased(replica.entriesOf(message.account), message.account);
      case 'opened':
        this.#introduce();
        journal.woken({ cause: 'opened' });
        return void journal.review();
      case 'review':
        return void journal.review();
      case 'woken':
        return journal.woken(message);
    }
  }

  close(): void {
    this.#looks.forEach((cancel) => cancel());
  }

  #take({ text, cell, isStored }: SharedWrite): Entry | undefined {
    const { replica } = this.#context;
    const record = readText('write', text);
    if (record instanceof Unreadable) return;
    this.#looks.get(record.id)?.();
    this.#looks.delete(record.id);
    replica.take(savedEntry(record, { cell, isStored }));
    const entry = replica.entries.get(record.id);
    if (entry && record.state === 'sending' && record.revision === entry.record.revision) {
      entry.isSentElsewhere = true;
      replica.revise(entry);
    }
    return entry;
  }

  #lookFor(id: string, look: number): void {
    const { replica } = this.#context;
    const isKnown = (): boolean => replica.entries.has(id) || replica.hasEnded(id);
    this.#looks.delete(id);
    if (look === LOOKS.length || isKnown()) return;
    const cancel = startTimer(LOOKS[look]!, () => {
      if (!isKnown()) void this.#journal.review();
      this.#lookFor(id, look + 1);
    });
    this.#looks.set(id, cancel);
  }

  /**
   * What this tab has made before hearing of a sign-out is the last user's. Any other write may already be
   * the next user's, and comes back if the storage still has it when the erasure is finished.
   */
  #erased(entries: readonly Entry[], account: Entry['record']['account']): void {
    const journal = this.#journal;
    void journal.erasure.finish().then(journal.review);
    for (const { isOwn, record } of entries) if (!isOwn) this.#context.replica.drop(record.id, 'doubted');
    journal.discard(
      entries.filter(({ isOwn }) => isOwn),
      'erased',
    );
    this.#context.replica.realIdsOf(account).clear();
  }

  /** Tells a new tab what the storage cannot. */
  #introduce(): void {
    const { replica, post } = this.#context;
    const entries = [...replica.entries.values()];
    const news = entries.filter(
      ({ isStored, isSaving, isSentHere }) => isSentHere || (!isStored && !isSaving),
    );
    if (news.length) post({ type: 'written', writes: news.map(toShared) });
    for (const entry of entries.filter(({ isAnswered }) => isAnswered)) {
      const { replacements } = entry;
      post({ type: 'answered', write: toShared(entry), replacements, answer: undefined });
    }
  }
}

// Chromium may drop a transaction that is committed in a page's last moment. So a small journal record is
// also put in `localStorage`, which takes it within the call, until IndexedDB is known to have it.
import type { Control, JournalRecord } from './control.js';

/** In characters. The app's own use of `localStorage` must not run out of room for this. */
const LONGEST = 200_000;

interface Spare extends JournalRecord {
  /** The epoch and the records that it belongs to. */
  readonly epoch: number;
  readonly headId: string | undefined;
}

/** Where there is no `localStorage`, or it refuses, IndexedDB is all there is. */
function tryLocally<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return typeof document === 'undefined' ? undefined : use(localStorage);
  } catch {
    return undefined;
  }
}

export class SpareJournal {
  readonly #prefix: string;

  constructor(place: string) {
    this.#prefix = `headwaters.journal:${place}:`;
  }

  add(spare: Spare): void {
    if (String(spare.record).length > LONGEST) return;
    tryLocally((storage) => storage.setItem(this.#prefix + spare.id, JSON.stringify(spare)));
  }

  /** The journal with what only this has, and without what a save has merged already. */
  complete({ epoch, head, journal }: Control): JournalRecord[] {
    const records = new Map(journal.map((each) => [each.id, each]));
    for (const id of this.#ids()) {
      const spare = tryLocally((storage) => JSON.parse(storage.getItem(this.#prefix + id)!) as Spare);
      const isCurrent = spare?.epoch === epoch && (!spare.headId || spare.headId === head?.id);
      if (isCurrent && !head?.journaled?.includes(id)) records.set(id, spare);
      else this.remove([id]);
    }
    for (const id of head?.journaled ?? []) records.delete(id);
    return [...records.values()].sort((a, b) => a.savedAt - b.savedAt);
  }

  remove(ids: readonly string[] = this.#ids()): void {
    for (const id of ids) tryLocally((storage) => storage.removeItem(this.#prefix + id));
  }

  #ids(): string[] {
    const keys =
      tryLocally((storage) => Array.from({ length: storage.length }, (_, index) => storage.key(index))) ?? [];
    return keys.flatMap((key) => (key?.startsWith(this.#prefix) ? key.slice(this.#prefix.length) : []));
  }
}

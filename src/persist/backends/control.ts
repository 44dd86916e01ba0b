// The records that say which epoch it is and what has been saved in it.
import { unwrap } from 'idb';
import { unseal } from '../records/record-text.js';
import type { GroupLayout } from '../records/saved-data.js';
import { wait, type Work } from '../shared/work.js';
import { badSnapshot } from '../snapshot/codec.js';
import type { Snapshot } from '../snapshot/format.js';
import type { Transaction } from './database.js';
import type { RecordKeys, RecordPath } from './record-keys.js';

export const FORMAT = 2;

export interface Head {
  readonly format: typeof FORMAT;
  readonly version: Snapshot['version'];
  /** Tells these records from any that stood here before. */
  readonly id: string;
  readonly startedAt: number;
  readonly savedAt: number;
  /** Counts the saves. */
  readonly revision: number;
  /** The records that have changed after the revision `recentSince`, and in which. Oldest first. */
  readonly recent: readonly (readonly [number, ...RecordPath])[];
  readonly recentSince: number;
  readonly groups: readonly (readonly [string, GroupLayout])[];
  /** The numbers of the packs that exist. */
  readonly packs?: readonly number[];
  /** The ids of the last journal records that were merged. A copy of one may yet turn up. */
  readonly journaled?: readonly string[];
  /** A text of format 1 was migrated, so a tab of that release may be open. */
  readonly wasMigrated: boolean;
}

export interface JournalRecord {
  readonly id: string;
  readonly savedAt: number;
  readonly record: unknown;
}

export interface Control {
  /** How many resets there have been. */
  readonly epoch: number;
  readonly head: Head | undefined;
  /** Why the head could not be read. */
  readonly headError?: unknown;
  /** Oldest first. */
  readonly journal: readonly JournalRecord[];
  /** What format 1 left. */
  readonly text: unknown;
}

/** Reads them, and completes a reset that has been begun. */
export function* readControl(transaction: Transaction, keys: RecordKeys): Work<Control> {
  const { store } = transaction;
  const [paths, values, text] = yield* wait(
    Promise.all([
      store.getAllKeys(keys.allControl) as Promise<unknown[]> as Promise<[string, string, string, number][]>,
      store.getAll(keys.allControl) as Promise<unknown[]>,
      store.get(keys.text) as Promise<unknown>,
    ]),
  );
  const valueOf = (name: string): unknown => values[paths.findIndex((path) => path[2] === name)];
  const epoch = paths.filter((path) => path[2] === 'ended').length;
  const journal = paths.flatMap((path, index) =>
    path[2] === 'journal' ? { id: path.slice(3).join(), savedAt: path[3], record: values[index] } : [],
  );
  const control = { epoch, journal, text, ...parseHead(valueOf('head')) };

  // The older release knows nothing of records, but its reset removes the text that is set aside.
  if (control.head?.wasMigrated && !(yield* wait(store.getKey(keys.aside))))
    return eraseNow(transaction, keys, control);
  const resetter = valueOf('resetting');
  if (resetter === undefined) return control;
  // Where an app signs out in each tab, a tab from an earlier epoch that finds nothing saved is only catching up.
  const isCatchingUp = resetter !== '' && Number(resetter) < epoch && valueOf('head') === undefined;
  unwrap(store).delete(keys.control('resetting'));
  return isCatchingUp ? control : endEpoch(transaction, keys, control);
}

function parseHead(record: unknown): Pick<Control, 'head' | 'headError'> {
  try {
    const head = record === undefined ? undefined : (JSON.parse(unseal(record)) as Head);
    if (!head || head.format === FORMAT) return { head };
    throw badSnapshot(`has format ${head.format as number}, and this release reads format ${FORMAT}`);
  } catch (headError) {
    return { head: undefined, headError };
  }
}

/** Erases without reading, so that it can be committed at once. Whoever reads next ends the epoch. */
export function beginReset(transaction: Transaction, keys: RecordKeys, epoch: number | undefined): void {
  deleteContents(transaction, keys);
  unwrap(transaction.store).put(String(epoch ?? ''), keys.control('resetting'));
}

export function eraseNow(transaction: Transaction, keys: RecordKeys, control: Control): Control {
  deleteContents(transaction, keys);
  return endEpoch(transaction, keys, { ...control, journal: [], text: undefined });
}

/**
 * Makes the transaction fail if this epoch has ended, with no answer to wait for: IndexedDB itself
 * refuses to add a key that exists.
 */
export function requireEpoch(transaction: Transaction, keys: RecordKeys, epoch: number): void {
  const store = unwrap(transaction.store);
  for (const key of [keys.control('ended', epoch), keys.control('resetting')]) {
    store.add('', key);
    store.delete(key);
  }
}

function deleteContents(transaction: Transaction, keys: RecordKeys): void {
  for (const key of [keys.allData, keys.allJournal, keys.text, keys.aside])
    unwrap(transaction.store).delete(key);
}

function endEpoch(transaction: Transaction, keys: RecordKeys, { epoch, journal, text }: Control): Control {
  const store = unwrap(transaction.store);
  store.put('', keys.control('ended', epoch));
  store.delete(keys.control('head'));
  return { epoch: epoch + 1, head: undefined, journal, text };
}

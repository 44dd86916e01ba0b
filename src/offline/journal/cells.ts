// Changes to a cell that has been filled. Any tab may make one, under the cell's lock and after reading it.
import { Failure } from '../../graph/index.js';
import type { Content } from '../platform/guarded-storage.js';
import { Unreadable, readText, writeText, type WriteRecord } from '../records/format.js';
import { toShared, type Context } from './context.js';
import type { Entry } from './replica.js';

export type Revise = (record: WriteRecord) => Partial<WriteRecord> | undefined;

function recordIn(content: Content): WriteRecord | Unreadable | undefined {
  return typeof content === 'string' ? readText('write', content) : undefined;
}

function holds(content: Content, id: string): boolean {
  return (recordIn(content) as Partial<WriteRecord> | undefined)?.id === id;
}

/** Gives false if the write should be in its cell and is not. Where the storage fails, memory goes on alone. */
export function reviseCell(context: Context, entry: Entry, revise: Revise): Promise<boolean> {
  const { storage, locks, replica, batch } = context;
  const { cell, record } = entry;
  return locks.during(cell ?? record.id, async () => {
    const content = cell ? await storage.get(cell) : undefined;
    if (!replica.has(entry)) return true;
    const stored = recordIn(content);
    // Damage to a write that is still in memory is simply repaired.
    const isThere = stored instanceof Unreadable ? entry.isStored : stored?.id === record.id;
    if (!isThere && entry.isStored && !(content instanceof Failure)) return false;
    if (isThere && !(stored instanceof Unreadable)) batch(() => replica.take({ ...entry, record: stored! }));

    const changes = revise(entry.record);
    if (!changes) return true;
    const next = { ...entry.record, ...changes, revision: entry.record.revision + 1 };
    if (isThere) await storage.set(cell!, writeText('write', next));
    if (!entry.isSaving && replica.has(entry))
      context.post({ type: 'written', writes: [toShared({ ...entry, record: next })] });
    batch(() => replica.revise(entry, next));
    return true;
  });
}

/** Gives whether the write is out of the storage now. */
export function emptyCell({ storage, locks, replica }: Context, cell: string, id: string): Promise<boolean> {
  return locks.during(cell, async () => {
    const content = await storage.get(cell);
    const failure = holds(content, id) ? await storage.remove(cell) : content;
    if (replica.cells.get(cell) === id) replica.cells.delete(cell);
    return !(failure instanceof Failure);
  });
}

/** For a page that may be about to close. It does nothing unless the storage answers at once. */
export function emptyCellNow({ storage }: Context, cell: string, id: string): void {
  if (holds(storage.get(cell) as Content, id)) void storage.remove(cell);
}

/** Moves a damaged text to the end of a list, one text to a line, from which a person can rescue it. */
export function setAside({ storage, locks, keys }: Context, key: string, text: string): Promise<void> {
  return locks.during(key, async () => {
    if ((await storage.get(key)) !== text) return;
    const failure = await locks.during(keys.unreadable, async () => {
      const earlier = (await storage.get(keys.unreadable)) ?? '';
      return earlier instanceof Failure ? earlier : storage.set(keys.unreadable, `${earlier}${text}\n`);
    });
    if (!failure) await storage.remove(key);
  });
}

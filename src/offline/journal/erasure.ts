// A sign-out is often the last thing that a page does. So it leaves one marker, at once, and whichever tab
// comes next finishes the work before it adds or sends anything.
import { Failure } from '../../graph/index.js';
import { Unreadable, readText, type Account } from '../records/format.js';
import { emptyCell } from './cells.js';
import type { Context } from './context.js';
import { eraseReplacements } from './replacements.js';
import { scan } from './scan.js';

/** Until an erasure is finished, nothing is added, so that it takes no write of the next user's. */
export class Erasure {
  /** True from the start, since an earlier page may have left a marker. */
  isPending = true;
  /** Counts this tab's sign-outs, so that a reading from before one is not taken in. */
  count = 0;
  readonly #context: Context;
  #latest!: Promise<boolean>;

  constructor(context: Context) {
    this.#context = context;
    void this.finish();
  }

  finish(...own: Account[]): Promise<boolean> {
    const attempt = finishErasure(this.#context, own).then((isFinished) => {
      if (this.#latest === attempt) this.isPending = !isFinished;
      return isFinished;
    });
    this.isPending = true;
    this.count += own.length;
    return (this.#latest = attempt);
  }

  /** Gives what the last call of `finish` does, even one that is made meanwhile. */
  async latest(): Promise<boolean> {
    const attempt = this.#latest;
    const isFinished = await attempt;
    return attempt === this.#latest ? isFinished : this.latest();
  }
}

/** Erases `own`, and the account that the marker names. Gives whether nothing is left to erase. */
function finishErasure(context: Context, own: readonly Account[]): Promise<boolean> {
  const { storage, locks, keys } = context;
  return locks.during(keys.erasing, async () => {
    const marker = await storage.get(keys.erasing);
    const marked = typeof marker === 'string' ? readText('erasing', marker) : undefined;
    const accounts = new Set(marked === undefined || marked instanceof Unreadable ? own : [...own, marked]);
    for (const account of accounts) if (!(await sweep(context, account))) return false;
    if (marker instanceof Failure) return false;
    if (marker === undefined) return true;
    await storage.remove(keys.erasing);
    // A storage that kept it in silence would have this done again without end.
    return (await storage.get(keys.erasing)) === undefined;
  });
}

async function sweep(context: Context, account: Account): Promise<boolean> {
  const { storage, keys, replica } = context;
  const { writes, replacements, unreadable, isWhole } = await scan(keys);
  const own = writes.filter(({ record }) => record.account === account);
  const ids = own.map(({ record }) => record.id);
  context.batch(() => ids.forEach((id) => replica.drop(id, 'erased')));
  if (ids.length) context.post({ type: 'dropped', ids, ending: 'erased' });

  const areEmptied = await Promise.all(own.map(({ cell, record }) => emptyCell(context, cell, record.id)));
  await eraseReplacements(context, replacements, account);
  // Nobody can tell whose a damaged text is.
  const leftovers = [
    keys.unreadable,
    ...unreadable.flatMap(({ key, problem }) => (problem.isNewer ? [] : key)),
  ];
  if (own.length === writes.length) leftovers.push(keys.sequence);
  await Promise.all(leftovers.map((key) => storage.remove(key)));
  return isWhole && areEmptied.every(Boolean);
}

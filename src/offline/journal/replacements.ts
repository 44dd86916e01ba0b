// The real ids outlive the writes that learned them, because a URL or a draft may still have a temporary one.
import { Failure } from '../../graph/index.js';
import { Unreadable, readText, writeText, type Account, type Replacement } from '../records/format.js';
import type { Context } from './context.js';

/** How many a bucket keeps, beside those that a queued write holds. */
const KEPT = 128;

/** Gives whether all were stored. */
export async function storeReplacements(context: Context, added: readonly Replacement[]): Promise<boolean> {
  const { keys, replica } = context;
  const store = (bucket: string): Promise<boolean> =>
    reviseBucket(context, bucket, (stored) => {
      const own = added.filter(([, temporary]) => keys.bucketOf(temporary) === bucket);
      const ids = new Set(own.map(([, temporary]) => temporary));
      const list = [...stored.filter(([, temporary]) => !ids.has(temporary)), ...own];
      return list.filter(([, temporary], index) => index >= list.length - KEPT || replica.isHeld(temporary));
    });
  const buckets = new Set(added.map(([, temporary]) => keys.bucketOf(temporary)));
  return (await Promise.all([...buckets].map(store))).every(Boolean);
}

/** What these temporary ids have become, as far as the storage says. */
export async function readReplacements(
  { storage, keys }: Context,
  ids: readonly string[],
): Promise<Replacement[]> {
  const texts = await Promise.all(
    [...new Set(ids.map((id) => keys.bucketOf(id)))].map((key) => storage.get(key)),
  );
  const lists = texts.map((text) => (typeof text === 'string' ? readText('replacements', text) : []));
  return lists.flatMap((list) => (list instanceof Unreadable ? [] : list));
}

export async function eraseReplacements(
  context: Context,
  found: readonly Replacement[],
  account: Account,
): Promise<void> {
  const own = found.filter(([owner]) => owner === account);
  const buckets = new Set(own.map(([, temporary]) => context.keys.bucketOf(temporary)));
  const erase = (bucket: string): unknown =>
    reviseBucket(context, bucket, (stored) => stored.filter(([owner]) => owner !== account));
  await Promise.all([...buckets].map(erase));
}

function reviseBucket(
  { storage, locks }: Context,
  bucket: string,
  revise: (stored: readonly Replacement[]) => Replacement[],
): Promise<boolean> {
  return locks.during(bucket, async () => {
    const text = await storage.get(bucket);
    if (text instanceof Failure) return false;
    const stored = text === undefined ? [] : readText('replacements', text);
    if (stored instanceof Unreadable && stored.isNewer) return false;
    const list = revise(stored instanceof Unreadable ? [] : stored);
    return !(await (list.length
      ? storage.set(bucket, writeText('replacements', list))
      : storage.remove(bucket)));
  });
}

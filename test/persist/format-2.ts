// What wrote the fixtures of format 2, format-1-with-epoch.json and format-1-shapes.json, besides the app in format-1.ts.
// None of them may change: users have such data stored.
import { asyncProvider, group, oneOf, stateProvider } from 'headwaters';

/**
 * The storage had been reset once. A visit saved tasks a and b as open. The next, with the list closed, did a
 * and added a draft. The last changed the theme, b and the draft's id, forgot a provider, and was cut off.
 */
export function defineAdditions(load: () => Promise<any[]>) {
  const tasks = group<any>('tasks');
  const state = (name: string) => stateProvider<any>(() => 'initial', { name, restorable: true });
  return {
    tasks,
    open: asyncProvider(load, { name: 'open', restorable: true, group: tasks.where(({ done }) => !done) }),
    theme: state('theme'),
    forgotten: state('forgotten'),
    long: state('long'),
    /** Enough values to be stored in parts. */
    longValue: new Set(Array.from({ length: 10_001 }, (_, index) => index)),
  };
}

/** One visit saved `sent`. The next, with the feed closed, removed the user and tag 2, replaced tag 3, and was cut off. */
export function defineShapes(load: () => Promise<any[]>) {
  const [users, tags, ads] = [group<any>('users'), group<any>('tags'), group<any>('ads')];
  const posts = group<any>('posts', { relations: { by: users, editor: users.orNull(), tagIds: tags } });
  const ann = { id: 1, name: 'Ann' };
  const others = [{ id: 1, kind: 'ad' }, { id: 1, kind: 'poll' }, { id: null, kind: 'post', by: ann }, null];
  const options = { name: 'feed', restorable: true, group: oneOf({ post: posts, ad: ads }, 'kind') };
  return {
    users,
    tags,
    feed: asyncProvider<any[]>(load, options),
    sent: [{ id: 1, kind: 'post', editor: ann, tagIds: [1, 2, 3] }, ...others],
    shown: [{ id: 1, kind: 'post', editor: null, tagIds: [1, '4'] }, ...others],
  };
}

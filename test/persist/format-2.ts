// What wrote fixtures/format-2.json and fixtures/format-1-with-epoch.json, besides the app in format-1.ts.
// None of them may change: users have such data stored.
import { asyncProvider, group, stateProvider } from 'headwaters';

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

import { AsyncNotifier, asyncProvider, group, mutation, notifierProvider, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { MINUTE, container, elapse, outcomeOf, record } from './support.js';

const books = group<{ id: number; title: string }>('books');
const fetchShelf = async () => [{ id: 1, title: 'Emma' }];
const shelf = asyncProvider(fetchShelf, { group: books });
const firstTitle = shelf.select((state) => state.value?.[0]?.title);

describe('a run', () => {
  it('holds a notifier that nobody listens to, so that its result reaches the group', async () => {
    const reply = deferred<string>();
    class Editor extends AsyncNotifier<{ id: number; title: string }> {
      build = () => ({ id: 1, title: 'Emma' });
      async rename() {
        const title = await reply.promise;
        await this.update((book) => void (book.title = title));
      }
    }
    const editor = notifierProvider(() => new Editor(), { group: books, keepAlive: false });
    const listener = record(firstTitle);
    const run = mutation().run(container, (tx) => tx.read(editor.notifier).rename());
    await elapse(10 * MINUTE);
    reply.resolve('Persuasion');
    await run;
    await elapse();
    expect([listener.read(), container.exists(editor)]).toEqual(['Persuasion', false]);
  });

  it('is aborted by reset, and writes nothing after it', async () => {
    const reply = deferred();
    const user = stateProvider(() => 'nobody');
    const onAbort = vi.fn();
    const run = mutation().run(container, async (tx) => {
      tx.signal.addEventListener('abort', onAbort);
      await reply.promise;
      tx.set(user, 'ada');
    });
    container.reset();
    reply.resolve();
    await outcomeOf(run);
    expect([onAbort.mock.calls.length, container.read(user)]).toEqual([1, 'nobody']);
  });
});

describe('a group', () => {
  it('is invalidated as its providers, and no others', async () => {
    const fetches = [vi.fn(fetchShelf), vi.fn(fetchShelf)] as const;
    record(asyncProvider(fetches[0], { group: books }));
    record(asyncProvider(fetches[1]));
    await elapse();
    container.invalidate(books);
    await elapse();
    expect(fetches.map((fetch) => fetch.mock.calls.length)).toEqual([2, 1]);
  });

  it('is shared with a child, unless the child isolates it', async () => {
    const targets = [container, container.child(), container.child({ overrides: [books.isolate()] })];
    const listeners = targets.map((target) => record(firstTitle, target));
    await elapse();
    books.update(targets[1]!, 1, { title: 'Shared' });
    books.update(targets[2]!, 1, { title: 'Own' });
    expect(listeners.map((listener) => listener.read())).toEqual(['Shared', 'Shared', 'Own']);
  });
});

import {
  Notifier,
  asyncProvider,
  createContainer,
  family,
  group,
  mutation,
  notifierProvider,
  paginatedProvider,
  provider,
  stateProvider,
} from 'headwaters';
import { describe, expect, test } from 'vitest';
import { reactive, ref } from 'vue';
import { deferred } from '../../../test/support/deferred.js';
import { forbidWarnings } from './shelf.js';
import { state } from './svelte/runes.svelte.js';

forbidWarnings();

interface Author {
  id: number;
  name: string;
}
interface Book {
  id: number;
  title: string;
  tags: string[];
  size: { pages: number };
  author: Author;
}

const authors = group<Author>('authors');
const books = group<Book>('books', { relations: { author: authors } });
const emma = (): Book => ({
  id: 1,
  title: 'Emma',
  tags: ['old'],
  size: { pages: 400 },
  author: { id: 1, name: 'Austen' },
});
const shelf = asyncProvider(() => [emma()], { group: books });

function openShelf() {
  const container = createContainer();
  container.listen(shelf, () => {});
  return { container, shown: () => container.read(shelf).value![0]! };
}

/** Changes every level of a book, as a form would. */
function scribble(draft: Book) {
  draft.title = 'Scribble';
  draft.tags.push('scribble');
  draft.size.pages = 0;
  draft.author.name = 'Scribble';
}

const proxies: Record<string, <T extends object>(value: T) => T> = {
  "Vue's reactive": (value) => reactive(value) as never,
  "Vue's ref": (value) => ref(value).value,
  "Svelte's $state": state,
};

describe.each(Object.entries(proxies))('%s', (_, proxy) => {
  test('containers, providers, groups, mutations and notifiers stay themselves', () => {
    class Counter extends Notifier<number> {
      build = () => 0;
    }
    const container = createContainer();
    const counter = notifierProvider(() => new Counter());
    const pages = paginatedProvider(async () => ({ items: [] }), { initialCursor: 0 });
    const members = family((id: number) => provider(() => id));
    const things = {
      container,
      child: container.child(),
      count: stateProvider(() => 0),
      shelf,
      future: shelf.future,
      selection: shelf.select(({ value }) => value),
      members,
      member: members(1),
      books,
      binding: books.at('items'),
      entity: books.entity(1),
      all: books.all,
      saving: mutation()(1),
      notifier: container.read(counter.notifier),
      pager: container.read(pages.notifier),
      subscription: container.listen(counter, () => {}),
      override: counter.overrideWithValue(1),
      isolation: books.isolate(),
    };
    const held = proxy({ ...things });
    const names = Object.keys(things) as (keyof typeof things)[];
    expect(names.filter((name) => held[name] !== things[name])).toEqual([]);
  });

  test('a transaction works from inside one', async () => {
    const { container, shown } = openShelf();
    await mutation().run(container, async (tx) => {
      books.update(proxy({ tx }).tx.optimistic, 1, { title: 'Kim' });
    });
    expect(shown().title).toBe('Kim');
  });

  test('as a family argument it is the plain object that it was at the call', () => {
    const container = createContainer();
    const echo = family((filter: { text: string; tags: string[] }) =>
      provider(() => JSON.stringify(filter), { keepAlive: true }),
    );
    const filter = proxy({ text: 'a', tags: ['x'] });
    container.read(echo(filter));
    filter.text = 'b';
    filter.tags.push('y');
    expect(container.exists(echo({ text: 'a', tags: ['x'] }))).toBe(true);
    expect(container.refresh(echo({ text: 'a', tags: ['x'] }))).toBe('{"text":"a","tags":["x"]}');
    expect(container.read(echo(filter))).toBe('{"text":"b","tags":["x","y"]}');
  });

  test('as a mutation key it is the plain object that it was at the call', async () => {
    const container = createContainer();
    const saving = mutation();
    const key = proxy({ ids: [1] });

    const reply = deferred();
    const run = saving(key).run(container, () => reply.promise);
    key.ids.push(2);
    expect(container.read(saving({ ids: [1] })).status).toBe('pending');
    expect(container.read(saving(key)).status).toBe('idle');
    reply.resolve();
    await run;
  });

  const writes: Record<string, (target: Parameters<typeof books.remove>[0], draft: Book) => unknown> = {
    put: (target, draft) => books.put(target, draft),
    'put of a list': (target, draft) => books.put(target, proxy([draft])),
    update: (target, draft) => books.update(target, 1, draft),
    'a recipe': (target, draft) => books.update(target, 1, (book) => void Object.assign(book, draft)),
  };

  describe.each(Object.entries(writes))('given to %s', (_, write) => {
    const edited = (): Book => ({ ...emma(), title: 'Kim', tags: ['new'], size: { pages: 300 } });

    test('an entity is copied: the form can go on, and changes nothing', () => {
      const { container, shown } = openShelf();
      const draft = proxy(edited());
      write(container, draft);
      scribble(draft);
      expect(draft.tags).toEqual(['new', 'scribble']);
      // No proxy can be cloned, so this also shows that none was kept.
      expect(structuredClone(shown())).toEqual(edited());
    });

    test('an optimistic one too, and it is rolled back', async () => {
      const { container, shown } = openShelf();
      const draft = proxy(edited());
      const reply = deferred();
      const run = mutation().run(container, (tx) => (write(tx.optimistic, draft), reply.promise));
      scribble(draft);
      // A confirmed write makes the optimistic one apply again.
      books.update(container, 1, { title: 'Other' });
      if (write !== writes['a recipe']) expect(structuredClone(shown())).toEqual(edited());
      reply.reject(new Error('Refused'));
      await expect(run).rejects.toThrow('Refused');
      expect(structuredClone(shown())).toEqual({ ...emma(), title: 'Other' });
    });
  });

  test('so are the dates, maps and sets in an entity', () => {
    const { container } = openShelf();
    const parts = () => ({ read: new Date(0), notes: new Map([[1, { text: 'a' }]]), marks: new Set([1]) });
    const draft = proxy({ ...emma(), ...parts() });
    books.put(container, draft);
    draft.read.setTime(1);
    draft.notes.get(1)!.text = 'b';
    draft.marks.add(2);
    expect(structuredClone(books.get(container, 1))).toEqual({ ...emma(), ...parts() });
  });

  test('a form goes on after its values were given to a state, a notifier, a load or a list', async () => {
    class Basket extends Notifier<Book[]> {
      build = () => [];
    }
    const { container, shown } = openShelf();
    const chosen = stateProvider((): Book | undefined => undefined);
    const basket = notifierProvider(() => new Basket());
    const pages = paginatedProvider(async () => ({ items: [] as Book[] }), {
      initialCursor: 0,
      group: books,
    });
    container.listen(pages, () => {});
    await container.read(pages.future);
    const draft = proxy({ ...emma(), title: 'Kim' });
    container.set(chosen, draft);
    container.read(basket.notifier).update((all) => void all.push(draft));
    container.set(shelf, [draft]);
    container.read(pages.notifier).insert(draft);
    scribble(draft);
    expect(draft.title).toBe('Scribble');
    const expected = { ...emma(), title: 'Kim' };
    expect(structuredClone([shown(), ...container.read(pages).value!.items])).toEqual([expected, expected]);
  });

  test('an entity that was read can be held in one, and put back', () => {
    const { container, shown } = openShelf();
    const before = shown();
    const { book } = proxy({ book: before });
    books.put(container, book);
    expect(shown()).toBe(before);
    expect(books.keyOf(container, book)).toBe(books.keyOf(container, before));
    expect(book.author.name).toBe('Austen');
  });
});

test('a bare ref as a family argument or a mutation key gets an error with the fix', () => {
  const member = family((id: unknown) => provider(() => id));
  const refusal = expect.objectContaining({
    code: 'invalid-argument',
    message: expect.stringContaining('.value'),
  });
  expect(() => member(ref(1))).toThrow(refusal);
  expect(() => member({ id: ref(1) })).toThrow(refusal);
  expect(() => mutation()(ref(1))).toThrow(refusal);
  expect(() => books.byId(async () => emma())(ref(1) as never)).toThrow(refusal);
  expect(() => books.entity(ref(1) as never)).toThrow(refusal);
});

import { asyncProvider, group, stateProvider, streamProvider } from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { microtasks } from '../support/deferred.js';
import { authors, book, books, heard, loaded, loading, open, tick, type Book } from './support.js';

const titled = (title: string, fields?: Partial<Book>) => book(1, { title, ...fields });

describe('loads and writes', () => {
  it('let a late answer add its summary but not its old title', async () => {
    const container = open();
    const detail = loading<Book>(container, books);
    const list = await loaded(container, books, [titled('v2')]);
    const titles = heard(
      container,
      books.entity(1).select((entity) => entity?.title),
    );
    await tick();
    await detail.answer(titled('v1', { summary: 'Long' }));
    expect(detail.value).toEqual(titled('v2', { summary: 'Long' }));
    expect(list.value[0]).toBe(detail.value);
    expect(titles).toEqual([]);
  });

  it.each(['012', '021', '102', '120', '201', '210'])(
    'give each field its newest load when three land as %s',
    async (order) => {
      const container = open();
      const held = await loaded(container, books, { id: 1, a: -1, b: -1, c: -1, d: -1 });
      const answers = [{ a: 0, b: 0, c: 0 }, { a: 1, b: 1 }, { a: 2 }];
      const views = answers.map(() => loading<Book>(container, books));
      for (const index of [...order].map(Number)) {
        await views[index]!.answer({ id: 1, ...answers[index] });
        await tick();
      }
      expect(held.value).toEqual({ id: 1, a: 2, b: 1, c: 0, d: -1 });
    },
  );

  const writes: [string, (container: ReturnType<typeof open>, title: string) => unknown][] = [
    ['put', (container, title) => books.put(container, { id: 1, title })],
    ['update', (container, title) => books.update(container, 1, { title })],
    ['recipe', (container, title) => books.update(container, 1, (draft) => void (draft.title = title))],
    ['newer load', (container, title) => loaded(container, books, { id: 1, title })],
  ];

  describe.each(writes)('a %s', (_, write) => {
    it.each(['another', 'the held'])('of %s value beats an older load, in that field only', async (which) => {
      const container = open();
      const list = await loaded(container, books, [titled('the held', { likes: 1 })]);
      list.refetch();
      await write(container, which);
      await tick();
      await list.answer([titled('stale', { likes: 2 })]);
      expect(list.value).toEqual([titled(which, { likes: 2 })]);
    });

    it('yields to a load that starts after it, whatever the clock says', async () => {
      const container = open();
      const list = await loaded(container, books, [book(1)]);
      await write(container, 'Mine');
      vi.setSystemTime(0);
      await list.reload([titled('Theirs')]);
      expect(list.value).toEqual([titled('Theirs')]);
    });
  });

  it('keep a cleared field cleared against an older load', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { summary: 'Long' }));
    detail.refetch();
    books.update(container, 1, { summary: undefined });
    await tick();
    await detail.answer(book(1, { summary: 'Long' }));
    expect(detail.value).toEqual(book(1));
  });

  it("order a related entity's fields, and the relation itself", async () => {
    const container = open();
    const make = () => [
      book(1, { author: { id: 1, name: 'Ann' } }),
      book(2, { author: { id: 1, name: 'Ann' } }),
    ];
    const list = await loaded(container, books, make());
    list.refetch();
    authors.update(container, 1, { name: 'Anne' });
    books.update(container, 2, { author: { id: 2, name: 'Bob' } });
    await tick();
    await list.answer(make());
    expect(list.value.map(({ author }) => author?.name)).toEqual(['Anne', 'Bob']);
  });

  it('remember a newer value that nothing shows any more, until the older load lands', async () => {
    const container = open({ defaults: { keepAlive: false } });
    const slow = loading(container, books);
    const detail = await loaded(container, books, titled('v2'));
    detail.subscription.unsubscribe();
    await tick(1000);
    await slow.answer([titled('v1')]);
    expect(slow.value).toEqual([titled('v2')]);
  });

  it('take nothing from a superseded load', async () => {
    const container = open();
    const list = loading(container, books);
    list.refetch();
    list.requests[0]!.resolve([book(1)]);
    await microtasks();
    expect(books.get(container, 1)).toBeUndefined();
  });

  it('count a retry from its own start', async () => {
    const container = open();
    const list = loading(container, books, { retry: 1 });
    await list.fail(new Error('Offline'));
    books.put(container, titled('Mine'));
    await tick(1000);
    await list.answer([titled('Theirs')]);
    expect(list.value).toEqual([titled('Theirs')]);
  });

  it('count a stream event from when it arrives, the first one too', async () => {
    const container = open();
    const events = new Subject<Book>();
    container.listen(
      streamProvider(() => events, { group: books }),
      () => {},
    );
    const list = await loaded(container, books, [titled('loaded')]);
    for (const title of ['first', 'second']) {
      books.update(container, 1, { title: 'written' });
      list.refetch();
      events.next(titled(title));
      await list.answer([titled('stale')]);
      expect(list.value).toEqual([titled(title)]);
    }
  });

  it('let an assignment beat an older load only in the fields that it changed', async () => {
    const container = open();
    const picked = stateProvider(() => titled('v1', { likes: 1 }), { group: books });
    container.read(picked);
    const list = loading(container, books);
    container.set(picked, (current) => ({ ...current, title: 'Mine' }));
    await list.answer([titled('v1', { likes: 2 })]);
    expect(container.read(picked)).toEqual(titled('Mine', { likes: 2 }));
  });

  it("keep a load's error and its staleness through an update", async () => {
    const container = open();
    const failed = await loaded(container, books, [book(1)]);
    failed.refetch();
    await failed.fail('Offline');
    let requests = 0;
    const aging = asyncProvider(async () => [book(1, { likes: ++requests })], {
      group: books,
      staleTime: 1000,
    });
    await container.read(aging.future);
    await tick(2000);
    books.update(container, 1, { title: 'Edited' });
    expect(failed.state).toMatchObject({ status: 'error', error: 'Offline', value: [{ title: 'Edited' }] });
    container.listen(aging, () => {});
    await tick();
    expect(requests).toBe(2);
  });
});

describe('version', () => {
  const versioned = group<Book>('versioned', { version: (entity) => entity.version as number | undefined });

  describe.each([
    ['numbers', 9, 10],
    ['zero and one', 0, 1],
    ['dates', new Date(9), new Date(10)],
    ['timestamps', '2024-01-09T00:00:00Z', '2024-01-10T00:00:00Z'],
    ['numbers as text', '9', '10'],
    ['64-bit numbers as text', '9999999999999999', '10000000000000000'],
  ])('as %s', (_, low, high) => {
    const [older, newer] = [titled('low', { version: low }), titled('high', { version: high })];

    it('lets an older load with a higher version win', async () => {
      const container = open();
      const slow = loading<Book>(container, versioned);
      await loaded(container, versioned, older);
      await slow.answer(newer);
      expect(slow.value).toEqual(newer);
    });

    it('refuses a newer load or a put with a lower version, but for fields not yet known', async () => {
      const container = open();
      const detail = await loaded(container, versioned, newer);
      await tick();
      versioned.put(container, older);
      await tick();
      await detail.reload({ ...older, summary: 'Long' });
      expect(detail.value).toEqual({ ...newer, summary: 'Long' });
    });
  });

  it.each([1, undefined])(
    'leaves it to age when the late answer has version %s against 1',
    async (version) => {
      const container = open();
      const slow = loading<Book>(container, versioned);
      await loaded(container, versioned, titled('newer', { version: 1 }));
      await slow.answer(titled('older', { version }));
      expect(slow.value.title).toBe('newer');
    },
  );

  it('keeps a local edit against an older load of the same version, but not of a higher one', async () => {
    const container = open();
    const detail = await loaded(container, versioned, titled('v1', { version: 1 }));
    for (const [version, expected] of [
      [1, 'Mine'],
      [2, 'Theirs'],
    ] as const) {
      detail.refetch();
      versioned.update(container, 1, { title: 'Mine' });
      await detail.answer(titled('Theirs', { version }));
      expect(detail.value.title).toBe(expected);
    }
  });

  it("takes a detail's newer summary though a snippet of a still higher version landed first", async () => {
    const container = open();
    const detail = await loaded(container, versioned, titled('v1', { version: 1, summary: 'v1' }));
    detail.refetch();
    await loaded(container, versioned, [titled('v3', { version: 3 })]);
    await tick();
    await detail.answer(titled('v2', { version: 2, summary: 'v2' }));
    expect(detail.value).toEqual(titled('v3', { version: 3, summary: 'v2' }));
  });

  it.each([false, true])(
    'does not let an older load undo a removal by its higher version (edited first: %s)',
    async (isEdited) => {
      const container = open();
      const list = await loaded(container, versioned, [titled('v1', { version: 1 })]);
      list.refetch();
      if (isEdited) versioned.update(container, 1, { title: 'Mine' });
      versioned.remove(container, 1);
      await list.answer([titled('v2', { version: 2 })]);
      expect(list.value).toEqual([]);
    },
  );

  it('applies an update or an assignment when the version function has a default', () => {
    const container = open();
    const lenient = group<Book>('lenient', {
      version: (entity) => (entity.version as number | undefined) ?? 0,
    });
    const picked = stateProvider(() => book(1), { group: lenient });
    container.read(picked);
    lenient.put(container, book(1, { version: 5 }));
    lenient.update(container, 1, { title: 'Edited' });
    container.set(picked, (current) => ({ ...current, likes: 1 }));
    expect(container.read(picked)).toEqual(titled('Edited', { version: 5, likes: 1 }));
  });
});

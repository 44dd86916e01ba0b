import { AsyncValue, asyncProvider, provider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { authors, book, books, changesOf, heard, ids, loaded, loading, open, tick } from './support.js';

const basket = stateProvider(() => [book(1)], { group: books });

describe('a child container', () => {
  it("shares its parent's entities, also through a provider of its own", async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)]);
    const child = container.child({ overrides: [basket.overrideWith(() => [{ id: 1 }, book(2)])] });
    child.read(basket);
    books.update(child, 1, { likes: 1 });
    expect(child.read(basket)[0]).toBe(list.value[0]);
    child.reset();
    child.dispose();
    await tick();
    expect(list.value).toEqual([book(1, { likes: 1 })]);
    expect(books.get(container, 2)).toBeUndefined();
  });

  it('keeps a provider that is overridden with a value in step with the group', () => {
    const list = asyncProvider(async () => [book(2)], { group: books });
    const container = open({ overrides: [list.overrideWithValue(AsyncValue.data([book(1)]))] });
    container.read(list);
    books.update(container, 1, { likes: 1 });
    expect(container.read(list).value).toEqual([book(1, { likes: 1 })]);
  });
});

describe('isolate', () => {
  function tenants() {
    const parent = open();
    return { parent, child: parent.child({ overrides: [books.isolate()] }) };
  }

  it('gives a child and its own children their entities, providers and watchers', () => {
    const { parent, child } = tenants();
    const all = [parent, child, child.child()];
    const batches = all.map((each) => (each.read(basket), changesOf(each, books)));
    books.update(all[2]!, 1, { likes: 1 });
    const likes = all.map((each) =>
      [each.read(basket)[0], each.read(books.entity(1)), each.read(books.all)[0], books.get(each, 1)].map(
        (row) => row!.likes ?? 0,
      ),
    );
    expect(likes).toEqual([
      [0, 0, 0, 0],
      [1, 1, 1, 1],
      [1, 1, 1, 1],
    ]);
    expect(batches.map(({ length }) => length)).toEqual([0, 1, 1]);
  });

  it('still shares a related group', () => {
    const { parent, child } = tenants();
    books.put(child, book(1, { author: { id: 1, name: 'Ann' } }));
    authors.update(parent, 1, { name: 'Anne' });
    expect(books.get(child, 1)?.author?.name).toBe('Anne');
  });

  it('reaches a provider that names a grouped one among its dependencies', () => {
    const { parent, child } = tenants();
    const title = provider((ref) => ref.watch(basket)[0]!.title, { dependencies: [basket] });
    child.set(basket, [book(1, { title: 'Mine' })]);
    expect([parent.read(title), child.read(title)]).toEqual(['Book 1', 'Mine']);
  });

  it.each(['reset', 'dispose'] as const)(
    'lets a child %s its own entities, and frees what they related to',
    async (end) => {
      const { parent, child } = tenants();
      books.put(parent, book(1));
      child.set(basket, [book(2, { author: { id: 1 } })]);
      child[end]();
      await tick();
      expect([books.get(parent, 1), books.get(child, 2), authors.get(parent, 1)]).toEqual([
        book(1),
        undefined,
        undefined,
      ]);
    },
  );
});

describe('invalidating a group', () => {
  it('refetches its listened providers once, and no others', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)]);
    const idle = await loaded(container, books, [book(2)]);
    const unrelated = await loaded(container, authors, [{ id: 1 }]);
    const isolated = await loaded(container.child({ overrides: [books.isolate()] }), books, [book(1)]);
    idle.subscription.unsubscribe();
    container.invalidate(books);
    container.invalidate(books);
    await tick();
    expect([list, idle, unrelated, isolated].map(({ requests }) => requests.length)).toEqual([2, 1, 1, 1]);
    expect(idle.state).toMatchObject({ isRefreshing: true, value: [book(2)] });
  });
});

describe('reset', () => {
  it('forgets every entity and field, in children too, and tells the watchers', async () => {
    const container = open();
    const child = container.child({ overrides: [books.isolate()] });
    const list = await loaded(container, books, [book(1, { summary: 'Private', author: { id: 1 } })]);
    books.put(child, book(3));
    const [entity, all] = [heard(container, books.entity(1)), heard(container, books.all)];
    container.reset();
    expect([list.value, authors.get(container, 1), books.get(child, 3)]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    await list.answer([book(1)]);
    await tick();
    books.update(container, 1, { likes: 1 });
    expect(entity).toEqual([undefined, book(1), book(1, { likes: 1 })]);
    expect(all.map(ids)).toEqual([[], [1], [1]]);
  });

  it('forgets removals', () => {
    const container = open();
    books.remove(container, 1);
    container.reset();
    expect(container.read(basket)).toEqual([book(1)]);
  });

  it('takes nothing from a load or a ref from before it', async () => {
    const container = open();
    const list = loading(container, books);
    const ref = container.read(provider((own): Ref => own));
    container.reset();
    books.put(container, book(3));
    list.requests[0]!.resolve([book(1)]);
    books.put(ref, book(2));
    books.update(ref, 3, { likes: 1 });
    books.remove(ref, 3);
    await tick();
    expect(container.read(books.all)).toEqual([book(3)]);
  });

  it('keeps what is put straight after it, whatever was waiting to be freed', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)], { keepAlive: false });
    list.subscription.unsubscribe();
    books.put(container, book(2));
    container.reset();
    books.put(container, [book(1), book(2)]);
    await tick(1000);
    expect(ids(container.read(books.all))).toEqual([1, 2]);
  });
});

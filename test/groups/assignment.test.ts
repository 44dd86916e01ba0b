import { AsyncNotifier, Notifier, notifierProvider, provider, stateProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import {
  FIVE_MINUTES,
  authors,
  book,
  books,
  changesOf,
  heard,
  ids,
  loaded,
  loading,
  open,
  tick,
  type Book,
} from './support.js';

const basketOf = (...rows: Book[]) => stateProvider(() => rows, { group: books });

describe('assigning a grouped state', () => {
  it('writes the fields that differ to every holder, with one notification each', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1, { author: { id: 1, name: 'Ann' } })]);
    const basket = basketOf(book(1));
    const values = heard(container, basket);
    container.set(basket, ([row]) => [{ ...row!, likes: 1, author: { id: 1, name: 'Anne' } }]);
    expect(list.value).toEqual([book(1, { likes: 1, author: { id: 1, name: 'Anne' } })]);
    expect(values).toEqual([list.value]);
    expect(list.listener).toHaveBeenCalledTimes(1);
  });

  it('erases no field by leaving it out, and takes an entity from that provider only', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1), book(2)]);
    const basket = basketOf(book(1), book(2));
    container.set(basket, [{ id: 1 }]);
    expect(container.read(basket)).toEqual([book(1)]);
    expect(list.listener).not.toHaveBeenCalled();
  });

  it('tells nobody when the content is equal', () => {
    const container = open();
    const basket = basketOf(book(1));
    const values = heard(container, basket);
    container.set(basket, [book(1)]);
    container.set(basket, (rows) => [...rows]);
    expect(values).toEqual([]);
  });

  it('works through a recipe, and at once in a batch after an update', async () => {
    class Basket extends Notifier<Book[]> {
      build() {
        return [book(1, { likes: 1 })];
      }
    }
    const container = open();
    const notifier = container.read(notifierProvider(() => new Basket(), { group: books }).notifier);
    container.batch(() => {
      books.update(container, 1, { likes: 10 });
      notifier.update((rows) => void rows[0]!.likes!++);
    });
    expect(books.get(container, 1)?.likes).toBe(11);
  });

  it("lets a notifier's recipe write a field that an older load then leaves alone", async () => {
    class Recent extends AsyncNotifier<Book[]> {
      async build() {
        return [book(1)];
      }
    }
    const container = open();
    const slow = loading(container, books);
    await container
      .read(notifierProvider(() => new Recent(), { group: books }).notifier)
      .update((rows) => void (rows[0]!.title = 'Mine'));
    await slow.answer([book(1)]);
    expect(slow.value[0]!.title).toBe('Mine');
  });
});

describe('an object that the group handed out', () => {
  it('is a reference in an assignment and in a build, however old', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1, { author: { id: 1, name: 'Ann' } })]);
    const old = list.value[0]!;
    books.update(container, 1, { title: 'Edited' });
    authors.update(container, 1, { name: 'Anne' });
    const batches = changesOf(container, books);
    const basket = basketOf();
    container.set(basket, [old]);
    const fetched = await loaded(container, books, [old, { id: 1, author: old.author }]);
    expect(container.read(basket)[0]).toBe(list.value[0]);
    expect(fetched.value[0]).toMatchObject({ title: 'Edited', author: { name: 'Anne' } });
    expect(batches).toEqual([]);
  });

  it('changes no age', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)]);
    list.refetch();
    container.set(basketOf(), list.value);
    await loaded(container, books, list.value);
    await list.answer([book(1, { title: 'Newer' })]);
    expect(list.value[0]!.title).toBe('Newer');
  });

  it('still shows, and follows updates, after its entity was freed', async () => {
    const container = open();
    const old = books.put(container, book(1, { author: { id: 1, name: 'Ann' } }));
    await tick(2 * FIVE_MINUTES);
    const basket = basketOf();
    container.set(basket, [old]);
    authors.update(container, 1, { name: 'Anne' });
    expect(container.read(basket)).toEqual([book(1, { author: { id: 1, name: 'Anne' } })]);
  });

  it('is plain data to another container', () => {
    const [container, other] = [open(), open()];
    const basket = basketOf();
    other.set(basket, [books.put(container, book(1))]);
    books.update(container, 1, { title: 'Edited' });
    expect([other.read(basket)[0], books.get(other, 1)]).toEqual([book(1), book(1)]);
  });
});

describe('a synchronous provider', () => {
  it('only fills in fields on its first build', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)]);
    expect(container.read(basketOf({ id: 1, title: 'Initial', likes: 0 }))).toEqual([book(1, { likes: 0 })]);
    expect(container.read(basketOf({ id: 1, likes: 5 }))).toEqual(list.value);
    expect(list.listener).toHaveBeenCalledTimes(1);
    expect(list.value[0]!.likes).toBe(0);
  });

  it('loses its first build to a load that started earlier', async () => {
    const container = open();
    const slow = loading(container, books);
    const basket = basketOf({ id: 1, title: 'Initial' });
    container.read(basket);
    await slow.answer([book(1)]);
    expect(container.read(basket)).toEqual([book(1)]);
  });

  it('writes what differs when it rebuilds', async () => {
    const container = open();
    const title = stateProvider(() => 'Initial');
    const list = await loaded(container, books, [book(1)]);
    container.listen(
      provider((ref) => book(1, { title: ref.watch(title) }), { group: books }),
      () => {},
    );
    container.set(title, 'Typed');
    expect(list.value[0]!.title).toBe('Typed');
    expect(list.listener).toHaveBeenCalledTimes(1);
  });

  it('makes a first build again after a reset', async () => {
    const container = open();
    const list = loading(container, books);
    const basket = basketOf({ id: 1, title: 'Initial' });
    container.listen(basket, () => {});
    container.reset();
    await list.answer([book(1)]);
    expect(container.read(basket)).toEqual([book(1)]);
  });

  it('is seen whole by a dependent whose own build fills in one of its fields', () => {
    const container = open();
    const [first, second] = [basketOf({ id: 1, title: 'T' }), basketOf({ id: 1, likes: 1 })];
    const both = provider((ref) => [...ref.watch(first), ...ref.watch(second)]);
    const rows = container.listen(both, () => {}).read();
    expect(ids(rows)).toEqual([1, 1]);
    expect(rows[0]).toBe(rows[1]);
  });

  it('shows no dependent its old value beside the entity that its rebuild wrote', () => {
    const container = open();
    const title = stateProvider(() => 'A');
    const draft = provider((ref) => book(1, { title: ref.watch(title) }), { group: books });
    const basket = basketOf({ id: 1 });
    container.read(draft);
    const seen = heard(
      container,
      provider((ref) => `${ref.watch(basket)[0]!.title}${ref.watch(draft).title}`),
    );
    container.set(title, 'B');
    expect(seen).toEqual(['BB']);
  });
});

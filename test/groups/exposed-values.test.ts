import { group, stateProvider } from 'headwaters';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { book, books, heard, loaded, open, type Book } from './support.js';

describe('exposed values', () => {
  it('are frozen in development, and the input is not', async () => {
    const input = { items: [book(1, { tags: [{ name: 'a' }], author: { id: 1 } })] };
    const { value } = await loaded(open(), books.at('items'), input);
    const parts = ({ items }: any) => [items, items[0], items[0].tags, items[0].tags[0], items[0].author];
    expect([value, ...parts(value)].filter((part) => !Object.isFrozen(part))).toEqual([]);
    expect([input, ...parts(input)].filter(Object.isFrozen)).toEqual([]);
  });

  it.each(['development', 'production'])('do not follow later changes to the input in %s', (mode) => {
    vi.stubEnv('NODE_ENV', mode);
    onTestFinished(() => void vi.unstubAllEnvs());
    const container = open();
    const [tags, notes] = [['a'], ['b']];
    const input = book(1, { tags });
    books.put(container, input);
    books.update(container, 1, (draft) => void (draft.notes = notes));
    input.title = 'Changed';
    tags.push('x');
    notes.push('x');
    expect(books.get(container, 1)).toEqual(book(1, { tags: ['a'], notes: ['b'] }));
  });

  it('pass dates, maps and class instances through', async () => {
    class Money {
      #amount = 5;
      get amount() {
        return this.#amount;
      }
    }
    const container = open();
    const extras = { at: new Date(5), prices: new Map([['usd', 1]]), cost: new Money(), open: () => {} };
    const detail = await loaded(container, books, book(1, extras));
    books.update(container, 1, (draft) => void (draft.title = 'Edited'));
    for (const [name, value] of Object.entries(extras)) expect(detail.value[name]).toBe(value);
    expect(Object.isFrozen(extras.cost)).toBe(false);
  });

  it("let a recipe edit a map without touching the caller's", () => {
    const container = open();
    const prices = new Map([['usd', 1]]);
    books.put(container, book(1, { prices }));
    const result = books.update(container, 1, (draft: any) => void draft.prices.set('eur', 2));
    expect([prices.size, (result!.prices as typeof prices).size]).toEqual([1, 2]);
  });

  it("keep an entity's prototype through every kind of change", async () => {
    class User {
      constructor(
        readonly id: number,
        public name: string,
      ) {}
      get greeting() {
        return `Hi ${this.name}`;
      }
    }
    const container = open();
    const users = group<User>('users');
    const original = new User(1, 'A');
    const list = stateProvider(() => [original], { group: users });
    const greetings = heard(
      container,
      list.select(([user]) => user!.greeting),
    );
    users.update(container, 1, { name: 'B' });
    users.update(container, 1, (draft) => void (draft.name = 'C'));
    await loaded(container, users, { id: 1, name: 'D' });
    container.set(list, [new User(1, 'E')]);
    expect(greetings).toEqual(['Hi B', 'Hi C', 'Hi D', 'Hi E']);
    expect(original.name).toBe('A');
  });

  it("let a recipe use a class's methods and setters", () => {
    class Counter {
      id = 1;
      count = 0;
      get double() {
        return this.count * 2;
      }
      set double(value: number) {
        this.count = value / 2;
      }
      bump() {
        this.count++;
      }
    }
    const container = open();
    const counters = group<Counter>('counters');
    counters.put(container, new Counter());
    expect(counters.update(container, 1, (draft) => draft.bump())?.count).toBe(1);
    expect(counters.update(container, 1, (draft) => void (draft.double = 10))?.count).toBe(5);
  });
});

describe.each(['__proto__', 'constructor', 'toString'])('the name %s', (name) => {
  const own = (value: object | undefined) => Object.getOwnPropertyDescriptor(value, name)?.value;

  it("is an id and a record's key like any other", async () => {
    const container = open();
    expect(books.get(container, name)).toBeUndefined();
    const record = await loaded(container, books.asRecord(), { [name]: book(name) });
    books.update(container, name, { likes: 1 });
    expect(own(record.value)).toEqual(book(name, { likes: 1 }));
    expect(Object.getPrototypeOf(record.value)).toBe(Object.prototype);
  });

  it('is a field like any other', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1));
    books.put(container, { id: 1, [name]: { step: 1 }, nested: { [name]: 'inner' } });
    books.update(container, 1, (draft) => void (draft.likes = 1));
    expect([own(detail.value), own(detail.value.nested as object)]).toEqual([{ step: 1 }, 'inner']);
    books.update(container, 1, { [name]: { step: 2 } });
    expect(own(detail.value)).toEqual({ step: 2 });
    books.update(container, 1, (draft) => void (draft[name] = { step: 3 }));
    expect(own(detail.value)).toEqual({ step: 3 });
    expect(Object.getPrototypeOf(detail.value)).toBe(Object.prototype);
    expect({}).not.toHaveProperty('step');
  });

  it('is a local field like any other', async () => {
    const list = await loaded<Book[]>(open(), books.local(name), [{ id: 1, [name]: 'mine' }, book(2)]);
    expect(list.value.map(own)).toEqual(['mine', undefined]);
  });
});

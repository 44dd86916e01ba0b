import { family, stateProvider } from 'headwaters';
import { hydrate } from 'headwaters/persist';
import { describe, expect, it, vi } from 'vitest';
import {
  DAY,
  KEY,
  app,
  book,
  books,
  memoryStorage,
  pass,
  remote,
  savedBy,
  slowStorage,
  useFakeTime,
  visit,
} from './support.js';

useFakeTime();

const count = stateProvider(() => 0, { name: 'count', restorable: true });
const list = remote('list', { group: books });
const saved = () => savedBy((first) => (first.container.set(count, 1234), list.load(first, [book(1)])));
const throwing = (error: unknown) => () => {
  throw error;
};

describe.each<[string, (text: string) => string, RegExp]>([
  ['cut short', (text) => text.slice(0, -20), /cut short/],
  ['changed in one digit', (text) => text.replace(',1234,', ',1235,'), /corrupt/],
  ['not JSON', () => '<html>', /not JSON/],
  ["another program's", () => '{"state":{"count":1}}', /not written by headwaters/],
  ['null', () => 'null', /not written by headwaters/],
  ['without data', () => '{"format":1}', /corrupt/],
  ['of a newer format', (text) => text.replace('"format":1', '"format":2'), /format 2/],
])('a snapshot that is %s', (_, damage, cause) => {
  const damaged = async () => damage((await saved()).items.get(KEY)!);

  it('is left out whole and reported, and set aside by the next save', async () => {
    const text = await damaged();
    const storage = memoryStorage(text);
    const { container, open, errors, restored, flush } = visit(storage);
    await restored;
    expect(errors).toMatchObject([{ code: 'bad-snapshot', message: expect.stringMatching(cause) }]);
    expect([...storage.items]).toEqual([[KEY, text]]);
    expect([open(count), books.get(container, 1)]).toEqual([0, undefined]);
    container.set(count, 5);
    await flush();
    expect(storage.items.get(`${KEY}.unreadable`)).toBe(text);
    expect(visit(storage).open(count)).toBe(5);
  });

  it('is not hydrated', async () => {
    const { container, open, codes } = app();
    hydrate(container, await damaged());
    expect([open(count), codes()]).toEqual([0, ['bad-snapshot']]);
  });
});

it('leaves out what is over 100 MB, or not text', () => {
  const { container, errors } = app();
  for (const input of [' '.repeat(100_000_001), undefined, {}]) hydrate(container, input as string);
  expect(errors.map(({ message }) => /100 MB|not text/.exec(message)?.[0])).toEqual([
    '100 MB',
    'not text',
    'not text',
  ]);
});

describe('left out in silence', () => {
  it.each([
    ['a week old', {}, 7 * DAY, 1234],
    ['over a week old', {}, 7 * DAY + 1, 0],
    ['over maxAge', { maxAge: 1000 }, 1001, 0],
    ['within a longer maxAge', { maxAge: Infinity }, 900 * DAY, 1234],
    ['of another version', { version: 2 }, 0, 0],
    ['under another key', { key: 'other' }, 0, 0],
  ])('a snapshot %s', async (_, options, age, expected) => {
    const storage = await saved();
    await pass(age);
    const { open, errors } = visit(storage, options);
    expect([open(count), errors]).toEqual([expected, []]);
  });

  it('a provider that no visit has used for maxAge, though others are saved', async () => {
    const storage = await saved();
    for (const day of [4, 8]) {
      await pass(4 * DAY);
      const { container, flush, stop } = visit(storage, { maxAge: 7 * DAY });
      container.set(count, day);
      await flush();
      stop();
    }
    expect(storage.items.get(KEY)).not.toContain('Book 1');
    expect(visit(storage).open(count)).toBe(8);
  });
});

describe.each([
  ['throws', throwing],
  ['rejects', (error: unknown) => () => Promise.reject(error) as never],
])('a storage that %s', (_, failing) => {
  const cause = new DOMException('Not allowed', 'SecurityError');

  it('on a save keeps the last good snapshot, and gets the change once it works', async () => {
    const storage = await saved();
    const before = storage.items.get(KEY);
    const { container, errors, flush } = visit(storage);
    storage.setItem.mockImplementationOnce(failing(cause));
    container.set(count, 5);
    await pass(10_000);
    expect(errors).toMatchObject([{ code: 'storage-failed', cause }]);
    expect(storage.items.get(KEY)).toBe(before);
    await flush();
    expect(visit(storage).open(count)).toBe(5);
  });

  it('on a read is not overwritten until it has been read', async () => {
    const storage = await saved();
    storage.getItem.mockImplementationOnce(failing(cause)).mockImplementationOnce(failing(cause));
    const { container, codes, restored, flush } = visit(storage);
    await restored;
    container.set(count, 5);
    await flush();
    expect(codes()).toEqual(['storage-failed', 'storage-failed']);
    expect(storage.setItem).not.toHaveBeenCalled();
    await flush();
    const { open } = visit(storage);
    expect([open(count), open(list.provider).value]).toEqual([5, [book(1)]]);
  });

  it('on an erase is reported, and the reset goes on', async () => {
    const storage = await saved();
    const { container, open, codes } = visit(storage);
    storage.removeItem.mockImplementationOnce(failing(cause));
    container.reset();
    await pass();
    expect([open(count), codes()]).toEqual([0, ['storage-failed']]);
  });
});

describe('a storage that does not answer', () => {
  it('holds nothing up, and is still used if it answers in the end', async () => {
    const storage = slowStorage(await saved());
    const { container, open, codes, restored, flush } = visit(storage);
    container.set(count, 5);
    await pass(5000);
    await Promise.all([restored, flush()]);
    expect([open(count), codes(), storage.waiting()]).toEqual([5, ['storage-failed'], ['get']]);
    await storage.answerAll();
    expect(open(list.provider).value).toEqual([book(1)]);
    expect(visit(memoryStorage(storage.items.get(KEY))).open(count)).toBe(5);
  });

  it('is given no second save', async () => {
    const storage = slowStorage();
    const { container, codes, flush } = visit(storage);
    await storage.answer();
    for (const value of [1, 2]) {
      container.set(count, value);
      await pass(10_000);
    }
    await flush();
    expect([codes(), storage.waiting()]).toEqual([['storage-failed'], ['set']]);
  });
});

describe('saves', () => {
  it('are throttled, and not put off by a stream of changes', async () => {
    const storage = memoryStorage();
    const { container } = visit(storage);
    for (let step = 1; step <= 100; step++) {
      container.set(count, step);
      await pass(10);
    }
    expect(storage.setItem).toHaveBeenCalledTimes(3);
    await pass(1000);
    expect(visit(storage).open(count)).toBe(100);
  });

  it('come less often when they take long', async () => {
    const storage = memoryStorage();
    const { container, open, flush } = visit(storage);
    const slowToRead = {
      get field() {
        vi.setSystemTime(Date.now() + 1000);
        return 1;
      },
    };
    open(stateProvider(() => slowToRead, { name: 'slow', restorable: true }));
    await flush();
    await pass(10_000);
    container.set(count, 1);
    await pass(4999);
    expect(storage.setItem).toHaveBeenCalledTimes(1);
    await pass(1);
    expect(storage.setItem).toHaveBeenCalledTimes(2);
  });

  it('never overlap, and flush waits for the last', async () => {
    const storage = slowStorage();
    const { container, flush } = visit(storage);
    await storage.answer();
    const flushed = vi.fn();
    for (const value of [1, 2, 3]) {
      container.set(count, value);
      void flush().then(() => value === 3 && flushed());
    }
    for (let save = 0; save < 2; save++) {
      expect([storage.waiting(), flushed.mock.calls]).toEqual([['set'], []]);
      await storage.answer();
    }
    expect(flushed).toHaveBeenCalled();
    expect(visit(memoryStorage(storage.items.get(KEY))).open(count)).toBe(3);
  });
});

describe('a provider that cannot be saved', () => {
  class Money {}
  const holding = (value: unknown, name = 'odd') => stateProvider(() => value, { name, restorable: true });
  const keyed = family((_key: object) => stateProvider(() => 1, { restorable: true }), { name: 'odd' });
  const priced = stateProvider(() => [{ ...book(1), price: new Money() }], {
    name: 'odd',
    restorable: true,
    group: books,
  });

  it.each([
    ['a function', [holding({ run() {} })], 'not-serialisable', 'odd'],
    ['a symbol', [holding(Symbol())], 'not-serialisable', 'odd'],
    ['a class instance', [holding(new Money())], 'not-serialisable', 'odd'],
    ["a class instance in an entity's field", [priced], 'not-serialisable', 'odd'],
    ['an argument that compares by identity', [keyed(new Money())], 'not-serialisable', 'odd'],
    ["another's name", [holding(1), holding(2)], 'duplicate-name', 'odd'],
    ['no name', [holding(1, '')], 'missing-name', 'name'],
  ])('for %s is reported once, and the rest is saved', async (_, providers, code, named) => {
    const storage = memoryStorage();
    const { container, open, errors, flush } = visit(storage);
    for (const each of providers) open<unknown>(each);
    for (const value of [1, 2]) {
      container.set(count, value);
      await flush();
    }
    expect(errors).toMatchObject([{ code, message: expect.stringContaining(named) }]);
    expect(storage.items.get(KEY)).not.toContain('odd');
    expect(visit(storage).open(count)).toBe(2);
  });
});

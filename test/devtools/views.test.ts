// @vitest-environment happy-dom
import { asyncProvider, family, group, mutation, provider, stateProvider } from 'headwaters';
import { describe, expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { inspect, newContainer, setUp, settle } from './support.js';

setUp();

type Book = { id: number; title: string; author?: { id: number; name: string } };
const authors = group<{ id: number; name: string }>('authors');
const books = group<Book>('books', { relations: { author: authors } });
const emma = { id: 1, title: 'Emma', author: { id: 7, name: 'Jane' } };
const home = asyncProvider(async () => [emma], { name: 'home', group: books });
const count = stateProvider(() => 1, { name: 'count' });
const double = provider((ref) => ref.watch(count) * 2, { name: 'double' });
const ignore = () => {};

describe('the graph', () => {
  test('has each provider with its status and listeners, and an edge for each dependency and group', async () => {
    const { container, boxes, all } = inspect();
    const broken = provider(() => JSON.parse('{'), { name: 'broken' });
    const slow = asyncProvider(() => deferred().promise, { name: 'slow' });
    for (const each of [double, double, home, broken, slow]) container.listen<unknown>(each, ignore);
    container
      .listen(
        stateProvider(() => 0, { name: 'resting' }),
        ignore,
      )
      .pause();
    await settle();
    expect(boxes().sort()).toEqual([
      'books: group · 1 provider',
      'broken: error · 1 listener',
      'count: data · 0 listeners',
      'double: data · 2 listeners',
      'home: data · 1 listener',
      'resting: data · paused',
      'slow: loading · 1 listener',
    ]);
    expect(
      all('.edge')
        .map((edge) => edge.getAttribute('data-kind'))
        .sort(),
    ).toEqual(['binding', 'watch']);
  });

  test('keeps the details of the chosen provider up to date', async () => {
    const { container, choose, facts } = inspect();
    container.listen(double, ignore);
    await settle();
    choose('double');
    container.set(count, 4);
    await settle();
    expect(facts()).toMatchObject({ Watches: 'count', Value: '8', Container: 'root' });
    choose('count');
    expect(facts()).toMatchObject({ 'Watched by': 'double', 'Kept when unused': 'for ever' });
  });

  test('draws a part of 2,000 providers, and the filter finds any with its sources', async () => {
    const { container, boxes, filter, root } = inspect();
    const row = family((id: number) => provider((ref) => ref.watch(count) + id), { name: 'row' });
    for (let id = 0; id < 2000; id++) container.listen(row(id), ignore);
    await settle();
    expect(boxes()).toHaveLength(80);
    expect(root.querySelector('.note')!.textContent).toContain('1,921 more providers');
    filter('ROW(1999)');
    expect(boxes()).toEqual(['count: data · 0 listeners', 'row(1999): data · 1 listener']);
  });

  test('rebuilds nothing', async () => {
    const { container, choose } = inspect();
    const build = vi.fn(() => 1);
    const kept = provider(build, { name: 'kept', keepAlive: true });
    container.read(kept);
    container.invalidate(kept);
    await settle();
    choose('kept');
    expect(build).toHaveBeenCalledTimes(1);
  });
});

describe('entities', () => {
  test('show with who holds them', async () => {
    const { container, open, choose, rows } = inspect();
    container.listen(home, ignore);
    container.listen(books.entity(1), ignore);
    books.put(container, { id: 2, title: 'Dune' });
    await settle();
    open('Entities');
    expect(rows()).toEqual([
      ['1', '{id: 1, title: "Emma", author: {id: 7, name: "Jane"}}', 'home, books.entity(1)'],
      ['2', '{id: 2, title: "Dune"}', 'a recent write'],
    ]);
    choose('authors');
    expect(rows()).toEqual([['7', '{id: 7, name: "Jane"}', 'books 1']]);
  });

  test('are capped at 10,000, and found by id or by text', async () => {
    const { container, open, filter, rows } = inspect();
    books.put(
      container,
      Array.from({ length: 10_000 }, (_, id) => ({ id, title: `Title ${9999 - id}.` })),
    );
    open('Entities');
    expect(rows()).toHaveLength(100);
    filter('title 5.');
    expect(rows().map(([id]) => id)).toEqual(['9994']);
    filter('99');
    expect(rows()[0]![0]).toBe('99');
    open('Log');
    expect(rows().map((row) => row.slice(1))).toEqual([
      ['write books 0, 1, 2 and 9,997 more', 'written', '10,000 entities'],
    ]);
  });

  test("of a child's isolated group show apart", async () => {
    const { container, open, choose, rows } = inspect();
    books.put(container, { id: 1, title: 'Shared' });
    books.put(container.child({ overrides: [books.isolate()] }), { id: 1, title: 'Own' });
    open('Entities');
    choose('books (isolated)');
    expect(rows()[0]![1]).toContain('Own');
  });
});

test('optimistic changes show until their run ends', async () => {
  const { container, open, rows, boxes } = inspect();
  books.put(container, [emma, { id: 2, title: 'Dune' }]);
  const reply = deferred();
  const run = mutation({ name: 'edit' })(1).run(container, (tx) => {
    books.update(tx.optimistic, 1, { title: 'Emma II' });
    books.remove(tx.optimistic, 2);
    return reply.promise;
  });
  await settle();
  expect(boxes()).toEqual(['edit(1): pending · 0 listeners']);
  open('Optimistic');
  expect(rows()).toEqual([
    ['books 1', 'title: "Emma" → "Emma II"', 'edit(1)'],
    ['books 2', '(removed)', 'edit(1)'],
  ]);
  reply.resolve();
  await run;
  await settle();
  expect(rows()).toEqual([]);
});

describe('the log', () => {
  function openLog(container = newContainer()) {
    const inspector = inspect(container);
    inspector.open('Log');
    const lines = () =>
      inspector
        .rows()
        .map(([, what, why]) => `${what}: ${why}`)
        .reverse();
    return { ...inspector, lines };
  }

  test('names the source that changed', async () => {
    const { container, lines } = openLog();
    const subscription = container.listen(double, ignore);
    container.set(count, 2);
    subscription.unsubscribe();
    await settle();
    expect(lines()).toEqual([
      'add count: first used',
      'add double: first used',
      'update count: set',
      'update double: count changed',
      'dispose double: no longer used',
    ]);
  });

  test('follows a load, an optimistic change and its rollback into the provider', async () => {
    const { container, lines, rows } = openLog();
    container.listen(home, ignore);
    await settle();
    const edit = mutation({ name: 'edit' }).run(container, async (tx) => {
      books.update(tx.optimistic, 1, { title: 'Oops' });
      await Promise.reject(new Error('refused'));
    });
    await expect(edit).rejects.toThrow('refused');
    container.invalidate(home);
    await settle();
    expect(lines().filter((line) => !/^\w+ (edit|authors)/.test(line))).toEqual([
      'add home: first used',
      'load books 1: loaded by home',
      'update home: its load ended',
      'optimistic books 1: changed optimistically by edit',
      'update home: books 1 changed optimistically by edit',
      'rollback books 1: rolled back',
      'update home: books 1 rolled back',
      'update home: invalidated, stale or polled',
      'update home: its load ended',
    ]);
    expect(rows().map((row) => row[3])).toContain('title: "Oops" → "Emma"');
  });

  test('tells of retries and of the failure', async () => {
    const { container, lines } = openLog();
    container.listen(
      asyncProvider(() => Promise.reject(new Error('down')), { name: 'flaky', retry: 1 }),
      ignore,
    );
    await settle();
    expect(lines()).toEqual([
      'add flaky: first used',
      'update flaky: its load failed, and will be tried again',
      'fail flaky: its load failed',
    ]);
  });

  test('keeps the latest 300 entries, and none from before a reset', async () => {
    const { container, rows } = openLog();
    for (let value = 0; value < 1000; value++) container.set(count, value);
    await settle();
    expect([rows().length, rows()[0]![3]]).toEqual([300, '999']);
    container.reset();
    await settle();
    expect(rows()).toEqual([]);
  });
});

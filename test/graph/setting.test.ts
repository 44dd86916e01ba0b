import { asyncProvider, group, stateProvider, streamProvider, type AsyncProvider } from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  asyncNotifierOf,
  boom,
  coded,
  container,
  elapse,
  notifierOf,
  open,
  record,
  remote,
  summary,
  thrownBy,
} from './support.js';

describe('set on an async provider', () => {
  it('gives a value or applies an updater, until the next load', async () => {
    const { data, answer } = remote();
    const { seen } = record(data);
    await answer('a');
    container.set(data, 'b');
    container.set(data, (text) => `${text}c`);
    expect(await container.read(data.future)).toBe('bc');
    container.refresh(data);
    await answer('d');
    expect(seen.map(summary)).toEqual(['data a', 'data b', 'data bc', 'data bc refreshing', 'data d']);
  });

  it.each(['answer', 'refuse'] as const)('is not undone by an older load, which may %s', async (end) => {
    const server = remote();
    const { seen } = record(server.data);
    const future = container.read(server.data.future);
    container.set(server.data, (text) => text ?? 'set');
    await server[end]('old');
    await elapse(5000);
    expect([seen.map(summary), await future, server.loads.length]).toEqual([['data set'], 'set', 1]);
  });

  it('ends an error, and a wait to retry', async () => {
    const [failed, waiting] = [remote({ retry: false }), remote()];
    for (const { data, refuse, loads } of [failed, waiting]) {
      const { read } = record(data);
      await refuse();
      container.set(data, 'set');
      await elapse(5000);
      expect([summary(read()), loads.length]).toEqual(['data set', 1]);
    }
  });

  it('keeps a value for a provider that nobody has read, which still follows its dependencies', async () => {
    const language = stateProvider(() => 'en');
    const greeting = asyncProvider(async (ref) => {
      await Promise.resolve();
      return ref.watch(language);
    });
    container.set(greeting, 'set');
    await elapse(1000);
    expect(summary(container.read(greeting))).toBe('data set');
    container.set(language, 'fr');
    expect(await container.read(greeting.future)).toBe('fr');
  });

  it('does not make an old value fresh', async () => {
    const { data, answer, loads } = remote({ staleTime: 1000 });
    record(data);
    await answer('a');
    await elapse(5000);
    container.set(data, 'b');
    record(data);
    expect(loads).toHaveLength(2);
  });

  it('shows a part of the answer when the load itself sets it', async () => {
    const report: AsyncProvider<string> = asyncProvider(async (ref) => {
      await Promise.resolve();
      ref.set(report, 'part');
      await Promise.resolve();
      return 'whole';
    });
    const { seen } = record(report);
    expect(await container.read(report.future)).toBe('whole');
    expect(seen.map(summary)).toEqual(['loading part', 'data whole']);
  });

  it('changes nothing if the updater throws', async () => {
    const { data, answer } = remote();
    const { read } = record(data);
    const fail = () => {
      throw boom;
    };
    expect(thrownBy(() => container.set(data, fail))).toBe(boom);
    await answer('a');
    expect(summary(read())).toBe('data a');
  });

  it('writes entities, and takes a stream or an async notifier but no other notifier', async () => {
    const books = group<{ id: number; title: string }>('books');
    const shelf = asyncProvider(async () => [{ id: 1, title: 'Old' }], { group: books });
    const events = new Subject<string>();
    const [feed, text] = [streamProvider(() => events), asyncNotifierOf(async () => 'a')];
    const { seen } = record(feed);
    container.set(shelf, [{ id: 1, title: 'New' }]);
    container.set(feed, 'set');
    container.set(text, 'set');
    events.next('event');
    await elapse();
    expect([books.get(container, 1)?.title, container.read(text).value]).toEqual(['New', 'set']);
    expect(seen.map(summary)).toEqual(['data set', 'data event']);
    expect(thrownBy(() => container.set(notifierOf(() => 1) as never, 2))).toEqual(coded('invalid-argument'));
  });
});

describe('structuralSharing', () => {
  async function reload(first: any, second: any, structuralSharing = true) {
    const { data, answer } = remote<any>({ structuralSharing });
    const { seen } = record(data.select(({ value }) => value));
    await answer(first);
    container.refresh(data);
    await answer(second);
    return seen;
  }
  const make = () => ({
    rows: [
      { id: 1, tags: ['a'] },
      { id: 2, at: new Date(5) },
    ],
    total: NaN,
    none: null,
  });

  it('tells nobody of an equal answer, if it is on', async () => {
    expect(await reload(make(), make())).toHaveLength(1);
    expect(await reload(make(), make(), false)).toHaveLength(2);
  });

  it('keeps the equal parts, rows that have moved too, and changes neither answer', async () => {
    const next = { ...make(), rows: [{ id: 3 }, ...make().rows] };
    const [ownRow, copy] = [next.rows[1], structuredClone(next)];
    const [before, after] = await reload(make(), next);
    expect([after, before]).toEqual([copy, make()]);
    expect([
      after.rows[1] === before.rows[0],
      after.rows[2] === before.rows[1],
      next.rows[1] === ownRow,
    ]).toEqual([true, true, true]);
  });

  const circular = (n: number) => {
    const value: any = { n, same: {} };
    return Object.assign(value, { self: value });
  };

  it.each([
    [{ a: undefined }, { b: undefined }],
    [{ a: 1, b: 2 }, { a: 1 }],
    [[1, 2], [1]],
    [[], {}],
    [[], Array(2)],
    [{ at: new Date(1) }, { at: new Date(2) }],
    [new Map([[1, 1]]), new Map([[1, 2]])],
    [JSON.parse('{"__proto__":{"a":1}}'), JSON.parse('{"__proto__":{"a":2}}')],
    [
      [
        { id: 1, n: 1 },
        { id: 1, n: 2 },
      ],
      [
        { id: 1, n: 2 },
        { id: 1, n: 1 },
      ],
    ],
    [circular(1), circular(2)],
  ])('shows an answer that differs (%#)', async (first, second) => {
    const seen = await reload(first, second);
    expect(seen).toHaveLength(2);
    expect(seen[1]).toEqual(second);
  });

  it('can be the default', async () => {
    const app = open({ defaults: { structuralSharing: true } });
    const [shared, own] = [asyncProvider(make), asyncProvider(make, { structuralSharing: false })];
    const isKept = (each: typeof own) => app.read(each).value === app.refresh(each).value;
    expect([isKept(shared), isKept(own)]).toEqual([true, false]);
  });
});

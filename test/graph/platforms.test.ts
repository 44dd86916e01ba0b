import { EventEmitter, on } from 'node:events';
import { PassThrough } from 'node:stream';
import {
  asyncProvider,
  family,
  group,
  paginatedProvider,
  provider,
  streamProvider,
  type Ref,
} from 'headwaters';
import { Subject } from 'rxjs';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { reactive, ref as vueRef } from 'vue';
import { coded, container, elapse, open, record, remote, summary, thrownBy } from './support.js';

afterEach(() => void vi.unstubAllGlobals());

describe.each(['reset', 'dispose'] as const)('%s ends dependants first', (end) => {
  it('whichever was read first, and however they depend', () => {
    const ended: string[] = [];
    const named = (name: string, use: (ref: Ref) => unknown = () => {}) =>
      provider((ref) => void [use(ref), ref.onDispose(() => ended.push(name))]);
    const db = named('db');
    const query = named('query', (ref) => ref.watch(db));
    const screen = named('screen', (ref) => ref.listen(query, () => {}));
    const report = named('report', (ref) => ref.watch(screen));
    for (const each of [db, query, screen, report]) container.read(each);
    container[end]();
    expect(ended).toEqual(['report', 'screen', 'query', 'db']);
  });

  it('in a chain of any length', () => {
    const ended: number[] = [];
    let last = provider(() => {});
    for (let link = 0; link < 20_000; link++) {
      const source = last;
      last = provider((ref) => (ref.watch(source), ref.onDispose(() => ended.push(link))));
      container.read(last);
    }
    container[end]();
    expect(ended).toEqual(Array.from({ length: 20_000 }, (_, index) => 19_999 - index));
  });
});

describe('a quiet source is closed as its stream ends', () => {
  const sources: Record<string, () => [source: any, isClosed: () => boolean]> = {
    "an emitter's iterator": () => {
      const emitter = new EventEmitter();
      return [on(emitter, 'x'), () => !emitter.listenerCount('x')];
    },
    'a readable stream': () => {
      const cancel = vi.fn();
      const stream = new ReadableStream({ cancel });
      return [stream, () => cancel.mock.calls.length === 1 && !stream.locked];
    },
    "one of Node's streams": () => {
      const stream = new PassThrough();
      return [stream, () => stream.destroyed];
    },
    'a subject': () => {
      const subject = new Subject();
      return [subject, () => !subject.observed];
    },
  };

  it.each(Object.keys(sources))('%s', async (name) => {
    const [source, isClosed] = sources[name]!();
    const listener = record(streamProvider(() => source));
    await elapse();
    expect(isClosed()).toBe(false);
    listener.unsubscribe();
    await elapse();
    expect(isClosed()).toBe(true);
  });
});

describe('Retry-After', () => {
  const inHalfAMinute = () => new Date(Date.now() + 30_000).toUTCString();

  it.each<[string, () => unknown]>([
    ['seconds', () => ({ response: new Response(null, { status: 429, headers: { 'Retry-After': '30' } }) })],
    ['a date', () => ({ response: { status: 503, headers: { 'retry-after': inHalfAMinute() } } })],
    ['a thrown response', () => new Response(null, { status: 503, headers: { 'Retry-After': '30' } })],
    ['plain headers', () => ({ status: 429, headers: { 'Retry-After': 30 } })],
    [
      "a date by the server's clock",
      () => ({
        status: 503,
        headers: { date: new Date(10_000).toUTCString(), 'retry-after': new Date(40_000).toUTCString() },
      }),
    ],
  ])('is waited for: %s', async (_, error) => {
    vi.setSystemTime(1_700_000_000_000);
    const { data, loads, refuse } = remote();
    record(data);
    await refuse(error());
    await elapse(29_999);
    expect(loads).toHaveLength(1);
    await elapse(1);
    expect(loads).toHaveLength(2);
  });

  it.each(['', 'soon', '-5', '0', 'Thu, 01 Jan 1970 00:00:00 GMT'])(
    'of "%s" leaves the usual wait',
    async (header) => {
      const { data, loads, refuse } = remote();
      record(data);
      await refuse({ status: 429, headers: { 'retry-after': header } });
      await elapse(199);
      expect(loads).toHaveLength(1);
      await elapse(1);
      expect(loads).toHaveLength(2);
    },
  );
});

describe('revalidateOn', () => {
  function store() {
    const observers = new Set<any>();
    const observable = {
      subscribe(observer: any) {
        observers.add(observer);
        observer.next({});
        return { unsubscribe: () => observers.delete(observer) };
      },
    };
    const source = {
      subscribe: () => expect.unreachable(),
      [Symbol.observable ?? '@@observable']: () => observable,
    };
    return { source: source as any, observers, dispatch: () => observers.forEach((each) => each.next({})) };
  }

  it('takes a Redux store, and lets go of it', async () => {
    const { source, observers, dispatch } = store();
    const { data, loads, answer } = remote({ staleTime: 0 });
    const listener = record(data, open({ revalidateOn: source }));
    await answer('a');
    dispatch();
    await elapse();
    listener.unsubscribe();
    expect([loads.length, observers.size]).toEqual([2, 0]);
  });

  it('takes an async iterable', async () => {
    const emitter = new EventEmitter();
    const app = open({ revalidateOn: on(emitter, 'wake') });
    const { data, loads, answer } = remote({ staleTime: 0 });
    record(data, app);
    await answer('a');
    emitter.emit('wake');
    await elapse();
    app.dispose();
    expect([loads.length, emitter.listenerCount('wake')]).toEqual([2, 0]);
  });

  it('stands for a reconnect, but not by being subscribed to', async () => {
    const { source, dispatch } = store();
    const { data, loads, refuse } = remote({ retry: false });
    record(data, open({ revalidateOn: source }));
    await refuse(new TypeError('Failed to fetch'));
    expect(loads).toHaveLength(1);
    dispatch();
    await elapse();
    expect(loads).toHaveLength(2);
  });
});

describe('on reconnect', () => {
  async function failed(error: unknown) {
    const server = remote({ retry: false });
    const listener = record(server.data);
    await server.refuse(error);
    return { ...server, listener };
  }
  const page = () => {
    const window = new EventTarget();
    vi.stubGlobal('window', window);
    return (type: string) => (window.dispatchEvent(new Event(type)), elapse());
  };

  it('a listened provider that got no answer loads again, with what depends on it', async () => {
    const emit = page();
    const { data, loads, answer } = await failed(new TypeError('Failed to fetch'));
    const loud = record(asyncProvider(async (ref) => `${await ref.watch(data.future)}!`));
    await emit('focus');
    expect(loads).toHaveLength(1);
    await emit('online');
    await answer('a');
    await emit('online');
    expect([summary(loud.read()), loads.length]).toEqual(['data a!', 2]);
  });

  it('one that the server refused does not, nor one that nobody listens to', async () => {
    const emit = page();
    const [refused, left, dropped] = [
      await failed({ status: 500 }),
      await failed(new TypeError()),
      await failed({ status: 0 }),
    ];
    left.listener.unsubscribe();
    await emit('online');
    expect([refused, left, dropped].map(({ loads }) => loads.length)).toEqual([1, 1, 2]);
  });

  it('one that was paused meanwhile loads when it resumes', async () => {
    const emit = page();
    const { loads, listener } = await failed(new TypeError());
    listener.pause();
    await emit('online');
    expect(loads).toHaveLength(1);
    listener.resume();
    await elapse();
    expect(loads).toHaveLength(2);
  });
});

it('works on an engine with no weak references', async () => {
  vi.stubGlobal('WeakRef', undefined);
  vi.stubGlobal('FinalizationRegistry', undefined);
  vi.resetModules();
  const fresh = await import('headwaters');
  const books = fresh.group<{ id: number }>('books');
  const list = fresh.asyncProvider(async () => [{ id: 1 }], { group: books, keepAlive: 100 });
  const app = fresh.createContainer();
  const child = app.child();
  expect(await child.read(list.future)).toEqual([{ id: 1 }]);
  await fresh.mutation().run(child, async (tx) => void books.put(tx, { id: 2 }));
  await elapse(200);
  expect(app.exists(list)).toBe(false);
  app.dispose();
  expect(thrownBy(() => child.read(list))).toEqual(coded('disposed'));
});

it('pages on an engine with ES2022 alone', async () => {
  for (const name of ['findLast', 'findLastIndex', 'toSorted', 'toReversed', 'toSpliced', 'with']) {
    const original = Object.getOwnPropertyDescriptor(Array.prototype, name)!;
    Reflect.deleteProperty(Array.prototype, name);
    onTestFinished(() => void Object.defineProperty(Array.prototype, name, original));
  }
  const rows = group<{ id: number }>('rows');
  const list = paginatedProvider(
    async (_, id: number) => ({ items: [{ id }], next: id + 1, previous: id - 1 }),
    {
      initialCursor: 5,
      group: rows.where(() => true, { insert: (a, b) => a.id - b.id }),
    },
  );
  const { read } = record(list);
  await elapse();
  await container.read(list.notifier).loadNext();
  await container.read(list.notifier).loadPrevious();
  rows.remove(container, 5);
  expect(read().value!.items).toEqual([{ id: 4 }, { id: 6 }]);
});

describe("a family's argument", () => {
  const search = family((filter: any) => provider(() => JSON.stringify(filter)));

  it('is as it was given, whatever its owner does later', () => {
    const make = () => ({ text: 'a', tags: [{ name: 'x' }], since: new Date(0) });
    const filter = make();
    record(search(filter));
    filter.text = filter.tags[0]!.name = 'b';
    filter.since.setTime(1);
    expect(container.refresh(search(make()))).toBe(JSON.stringify(make()));
    expect(container.read(search(filter))).toBe(JSON.stringify(filter));
  });

  it('keeps its class', () => {
    class Zoned extends Date {
      zone = 'UTC';
      describe() {
        return `${+this} ${this.zone}`;
      }
    }
    const day = family((date: Zoned) => provider(() => date.describe()));
    expect(container.read(day(new Zoned(5)))).toBe('5 UTC');
  });

  it('may be a reactive proxy, but not a Vue ref', () => {
    const filter = reactive({ text: 'a', tags: ['x'] });
    record(search(filter));
    filter.tags.push('y');
    expect(container.refresh(search({ text: 'a', tags: ['x'] }))).toBe('{"text":"a","tags":["x"]}');
    for (const wrong of [vueRef(1), { page: vueRef(1) }])
      expect(thrownBy(() => search(wrong))).toEqual(coded('invalid-argument', /\.value/));
  });

  it('that is circular is refused before its rows are read twice', () => {
    let reads = 0;
    const rows = [
      {
        get id() {
          return ++reads;
        },
      },
    ];
    const filter: any = { rows };
    filter.self = filter;
    expect(thrownBy(() => search(filter))).toEqual(coded('too-deep'));
    expect(reads).toBeLessThanOrEqual(2);
  });
});

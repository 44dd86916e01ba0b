import {
  Notifier,
  asyncProvider,
  notifierProvider,
  provider,
  stateProvider,
  streamProvider,
  type Ref,
} from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { authors, book, books, codeOf, codeThrownBy, ids, loaded, open, tick, type Book } from './support.js';

const source = asyncProvider(async () => [book(1, { likes: 0, author: { id: 1 } })], {
  name: 'source',
  group: books,
});
const bump = ({ id, likes = 0 }: Book): Book => ({ id, likes: likes + 1 });

function openReporting() {
  const errors: unknown[] = [];
  return { errors, container: open({ onError: (error) => errors.push(error) }) };
}

describe('a grouped provider that uses another of its group', () => {
  it.each<[string, (ref: Ref) => Promise<Book[]>]>([
    ['its value', async (ref) => ref.watch(source).value ?? []],
    ['its future', (ref) => ref.watch(source.future)],
    ['its future after an await', async (ref) => (await null, ref.watch(source.future))],
  ])('fails with group-loop and the fix when it watches %s', async (_, build) => {
    const derived = asyncProvider(build, { name: 'derived', group: books });
    const error = await open()
      .read(derived.future)
      .catch((thrown) => thrown);
    expect(codeOf(error)).toBe('group-loop');
    expect(error.message).toMatch(/derived.*source.*drop `group` from derived/i);
  });

  it('throws group-loop from a synchronous build', () => {
    const derived = provider((ref) => ref.watch(source).value, { group: books });
    expect(codeThrownBy(() => open().read(derived))).toBe('group-loop');
  });

  it.each<[string, (ref: Ref) => Promise<unknown>]>([
    ['select', async (ref) => ref.watch(source.select(({ value }) => value?.[0]?.id))],
    ['selectAsync', (ref) => ref.watch(source.selectAsync(([first]) => first!.id))],
    ['read', async (ref) => (await ref.read(source.future))[0]!.id],
  ])('may %s it', async (_, firstId) => {
    const container = open();
    await container.read(source.future);
    const derived = asyncProvider(async (ref) => book((await firstId(ref)) as number, { summary: 'Long' }), {
      group: books,
    });
    const subscription = container.listen(derived, () => {});
    await tick();
    expect(subscription.read()).toMatchObject({ status: 'data', value: { id: 1, summary: 'Long' } });
  });

  it('may watch a provider of another group', async () => {
    const writers = asyncProvider(
      async (ref) => (await ref.watch(source.future)).map(({ author }) => author!),
      { group: authors },
    );
    expect(ids(await open().read(writers.future))).toEqual([1]);
  });
});

describe('feedback through entities', () => {
  const expectStopped = (errors: unknown[], rounds: number, ...names: string[]) => {
    const loop = errors.find((error) => codeOf(error) === 'group-loop') as Error | undefined;
    for (const name of names) expect(loop?.message).toContain(name);
    expect(rounds).toBeLessThanOrEqual(21);
  };

  it('stops between two hooks, names them, and leaves the container working', () => {
    const { container, errors } = openReporting();
    class Bumper extends Notifier<Book[]> {
      build() {
        return [];
      }
      handleGroupUpdate() {
        const held = books.get(this.ref, 1);
        if (held) books.put(this.ref, bump(held));
      }
    }
    const hooks = ['ping', 'pong'].map((name) =>
      container.listen(
        notifierProvider(() => new Bumper(), { name, group: books }),
        () => {},
      ),
    );
    books.put(container, book(1));
    expectStopped(errors, books.get(container, 1)!.likes! / 2, 'ping', 'pong');
    for (const hook of hooks) hook.unsubscribe();
    expect(books.put(container, book(2))).toEqual(book(2));
  });

  it.each(['sync', 'async', 'slow'])(
    'stops a provider that rewrites the entity it watches: %s',
    async (kind) => {
      const { container, errors } = openReporting();
      books.put(container, book(1, { likes: 0 }));
      let builds = 0;
      const build = (ref: Ref) => (++builds > 200 ? null : bump(ref.watch(books.entity(1))!));
      const options = { name: 'echo', group: books };
      const wait = () => kind === 'slow' && new Promise((resolve) => setTimeout(resolve, 10));
      const echo =
        kind === 'sync'
          ? provider(build, options).select(() => undefined)
          : asyncProvider(async (ref) => (await wait(), build(ref)), options).select(({ error }) => error);
      container.listen(echo, (error) => errors.push(error), { onError: (error) => errors.push(error) });
      // A first synchronous build only fills in, so it takes a write to set that one off.
      if (kind === 'sync') books.update(container, 1, { likes: 100 });
      await tick(10_000);
      expectStopped(errors, builds - 1, 'echo');
    },
  );

  it('stops a loop that goes through a provider with no group', async () => {
    const { container, errors } = openReporting();
    let builds = 0;
    const between = asyncProvider((ref) => ref.watch(source.future));
    const echo = asyncProvider(
      async (ref) => (++builds > 200 ? [] : (await ref.watch(between.future)).map(bump)),
      { name: 'echo', group: books },
    );
    await container.read(source.future);
    container.listen(echo, ({ error }) => errors.push(error));
    await tick(1000);
    expectStopped(errors, builds, 'echo');
  });

  it('stops a listener that changes the entity it hears of', () => {
    const { container, errors } = openReporting();
    container.listen(books.entity(1), (entity) => books.put(container, bump(entity!)));
    books.put(container, book(1));
    expectStopped(errors, books.get(container, 1)!.likes!, 'books.entity');
  });

  it('lets feedback that settles run its course', () => {
    const container = open();
    container.listen(books.entity(1), (entity) => entity!.likes! < 10 && books.put(container, bump(entity!)));
    books.put(container, book(1, { likes: 0 }));
    expect(books.get(container, 1)?.likes).toBe(10);
  });

  it('sees no loop in many writes, rebuilds or events that cause no other', async () => {
    const container = open();
    const step = stateProvider(() => 0);
    const events = new Subject<Book>();
    const list = await loaded(container, books, [book(1)]);
    container.listen(
      streamProvider(() => events, { group: books }),
      () => {},
    );
    container.listen(
      provider((ref) => ({ id: 1, built: ref.watch(step) }), { group: books }),
      () => {},
    );
    const likes = books.entity(1).select((entity) => entity?.likes);
    container.listen(
      asyncProvider(async (ref) => ({ id: 1, fetched: ref.watch(likes) }), { group: books }),
      () => {},
    );
    for (let count = 1; count <= 50; count++) {
      container.set(step, count);
      events.next({ id: 1, likes: count });
      await tick();
    }
    container.batch(() => {
      for (let count = 1; count <= 50; count++) books.update(container, 1, { written: count });
    });
    expect(list.value).toEqual([book(1, { built: 50, likes: 50, fetched: 50, written: 50 })]);
  });

  it('sees no loop in a provider that polls and whose answer changes each time', async () => {
    const container = open();
    let likes = 0;
    const polled = asyncProvider(
      async (ref) => {
        if (++likes < 50) setTimeout(() => ref.invalidateSelf(), 10);
        return book(1, { likes });
      },
      { group: books },
    );
    const subscription = container.listen(polled, () => {});
    await tick(1000);
    expect(subscription.read()).toMatchObject({ status: 'data', value: { likes: 50 } });
  });
});

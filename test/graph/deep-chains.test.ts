import {
  asyncProvider,
  paginatedProvider,
  provider,
  stateProvider,
  streamProvider,
  type Ref,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { asyncNotifierOf, container, elapse, notifierOf, record } from './support.js';

const DEPTH = 1000;

type Create = (build: (ref: Ref) => any, options: object) => any;

const addOne = (ref: Ref, previous: any) => ref.watch<number>(previous) + 1;
const awaitAndAddOne = async (ref: Ref, previous: any) =>
  (await ref.watch<Promise<number>>(previous.future ?? previous)) + 1;
const watchLate = (ref: Ref, previous: any) => Promise.resolve().then(() => awaitAndAddOne(ref, previous));

describe.each<[string, Create, (ref: Ref, previous: any) => unknown]>([
  ['plain providers', provider, addOne],
  ['notifiers', notifierOf, addOne],
  ['async providers', asyncProvider, awaitAndAddOne],
  ['async providers that watch after an await', asyncProvider, watchLate],
  ['async notifiers', asyncNotifierOf, awaitAndAddOne],
  ['streams', streamProvider as Create, awaitAndAddOne],
])('a chain of a thousand %s', (_, create, step) => {
  const root = stateProvider(() => 0);

  function chain() {
    const links: any[] = [root];
    const counter = { builds: 0 };
    for (let index = 0; index < DEPTH; index++) {
      const build = (ref: Ref) => ++counter.builds && step(ref, links[index]);
      links.push(create(build, { keepAlive: false, dependencies: [links[index]] }));
    }
    return { first: links[1], last: links.at(-1).select((state: any) => state.value ?? state), counter };
  }

  it('builds, updates, pauses, resets and is disposed, with one build of each link a time', async () => {
    const { first, last, counter } = chain();
    const listener = record(last);
    async function expectSettled(value: number, rounds: number) {
      await elapse();
      expect([listener.read(), counter.builds]).toEqual([value, rounds * DEPTH]);
    }
    await expectSettled(DEPTH, 1);
    container.set(root, 1);
    await expectSettled(DEPTH + 1, 2);
    listener.pause();
    container.set(root, 2);
    listener.resume();
    await expectSettled(DEPTH + 2, 3);
    container.invalidate(root);
    await expectSettled(DEPTH, 4);
    container.reset();
    await expectSettled(DEPTH, 5);
    listener.unsubscribe();
    await elapse();
    expect(container.exists(first)).toBe(false);
  });

  it('is built again in a child that overrides its root', async () => {
    const listener = record(chain().last, container.child({ overrides: [root.overrideWithValue(5)] }));
    await elapse();
    expect(listener.read()).toBe(DEPTH + 5);
  });
});

describe('a chain of promises that is deeper than the call stack', () => {
  function chainOf(length: number, first: any, next: (previous: any) => any) {
    let last = first;
    for (let index = 0; index < length; index++) last = next(last);
    return last;
  }
  const zero = asyncProvider(() => 0);

  it.each(['watch', 'read'] as const)('loads through %s', async (look) => {
    const last = chainOf(2000, zero, (previous) =>
      asyncProvider(async (ref) => (await ref[look]<Promise<number>>(previous.future)) + 1),
    );
    expect(await container.read(last.future)).toBe(2000);
  });

  it('loads paginated lists', async () => {
    const first = paginatedProvider(async () => ({ items: [0] }), { initialCursor: 0 });
    const last = chainOf(DEPTH, first, (previous: typeof first) =>
      paginatedProvider(async (ref) => ({ items: [(await ref.watch(previous.future)).items[0]! + 1] }), {
        initialCursor: 0,
      }),
    );
    expect(await container.read(last.future)).toMatchObject({ items: [DEPTH] });
  });

  it('passes on what any link throws', async () => {
    const error = new Error('refused');
    const broken = asyncProvider<number>(
      () => {
        throw error;
      },
      { retry: false },
    );
    for (const length of [99, 100, 101, 102]) {
      const last = chainOf(length, broken, (previous) => asyncProvider((ref) => ref.watch(previous.future)));
      await expect(container.read(last.future)).rejects.toBe(error);
      container.reset();
    }
  });

  it('still finds a cycle', async () => {
    const follow = (previous: () => any) => asyncProvider((ref) => ref.watch(previous().future));
    const last: any = chainOf(
      250,
      follow(() => last),
      (previous) => follow(() => previous),
    );
    await expect(container.read(last.future)).rejects.toMatchObject({ code: 'cycle' });
  });
});

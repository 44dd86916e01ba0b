import { asyncProvider, stateProvider, streamProvider, type AsyncProvider, type Ref } from 'headwaters';
import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { coded, container, elapse, record, reported } from './support.js';

const filter = stateProvider(() => ({ n: 0 }), { name: 'filter' });
const write = (target: Pick<Ref, 'set'>) => target.set(filter, ({ n }) => ({ n: n + 1 }));
const hops = async (count: number) => {
  while (count--) await null;
};

/** The errors that the app would see, in a state or through `onError`. */
const errorsOf = (...states: { error: unknown }[]) =>
  [...new Set([...states.map(({ error }) => error), ...reported.splice(0)])].filter(Boolean);

describe('a build that keeps changing what it watches ends in one error', () => {
  it.each<[string, (ref: Ref) => unknown]>([
    ['before any await', async (ref) => (ref.watch(filter), write(ref))],
    ['after an await', async (ref) => (ref.watch(filter), await null, write(ref))],
    ['after many', async (ref) => (ref.watch(filter), await hops(300), write(ref))],
    ['watching after an await', async (ref) => (await null, ref.watch(filter), write(ref))],
    ['through the container', async (ref) => (ref.watch(filter), await null, write(container))],
    ['with no promise', (ref) => (ref.watch(filter), write(ref))],
    ['by invalidating it', async (ref) => (ref.watch(filter), await null, ref.invalidate(filter))],
    ['by invalidating itself', async (ref) => (await null, ref.invalidateSelf())],
  ])('%s', async (_, build) => {
    let builds = 0;
    const { read } = record(asyncProvider((ref) => ++builds < 5000 && build(ref), { name: 'search' }));
    await elapse(5000);
    expect(errorsOf(read())).toEqual([coded('build-loop', /search/)]);
    expect(builds).toBeLessThan(1000);
  });

  it('in a stream', async () => {
    let builds = 0;
    const { read } = record(streamProvider((ref) => of(++builds < 5000 && (ref.watch(filter), write(ref)))));
    await elapse(5000);
    expect(errorsOf(read())).toEqual([coded('build-loop', /filter/)]);
  });

  it('through another provider', async () => {
    let builds = 0;
    const other = stateProvider(() => ({}));
    const a = asyncProvider(
      async (ref) => (ref.watch(filter), await null, ++builds < 5000 && ref.set(other, {})),
    );
    const b = asyncProvider(async (ref) => (ref.watch(other), await null, write(ref)));
    const listeners = [record(a), record(b)];
    await elapse(5000);
    expect(errorsOf(...listeners.map(({ read }) => read()))).toContainEqual(coded('build-loop'));
    expect(builds).toBeLessThan(1000);
  });

  it.each<[string, (search: AsyncProvider<unknown>) => void]>([
    ['writes', () => write(container)],
    ['invalidates', (search) => container.invalidate(search)],
  ])('through a listener that %s', async (_, react) => {
    let builds = 0;
    const search = asyncProvider(async (ref) => (ref.watch(filter), ++builds));
    container.listen(
      search,
      ({ status, isLoading }) => status === 'data' && !isLoading && builds < 5000 && react(search),
    );
    await elapse();
    expect(errorsOf(container.read(search))).toEqual([coded('build-loop')]);
  });

  it('which rejects its future, and is over when the cause is', async () => {
    let isLooping = true;
    const search = asyncProvider(
      async (ref) => (ref.watch(filter), await null, isLooping && write(ref), 'found'),
    );
    record(search);
    await expect(container.read(search.future)).rejects.toEqual(coded('build-loop', /filter/));
    isLooping = false;
    write(container);
    expect(await container.read(search.future)).toBe('found');
  });
});

describe('is no loop', () => {
  const found = asyncProvider(async (ref) => (await null, ref.watch(filter).n));
  const slow = asyncProvider((ref) => {
    const { n } = ref.watch(filter);
    return new Promise((resolve) => setTimeout(resolve, 50, n));
  });

  it.each<[string, () => unknown]>([
    ['with no pause', () => undefined],
    ['a microtask apart', () => hops(1)],
    ['many microtasks apart', () => hops(450)],
    ['each after the last load', () => container.read(found.future)],
    ['a timer apart', () => elapse(1)],
  ])('an app that writes 1,200 times, %s', async (_, pause) => {
    const listeners = [record(found), record(slow)];
    for (let count = 0; count < 1200; count++) {
      write(container);
      const waiting = pause();
      if (waiting) await waiting;
    }
    await elapse(100);
    expect(listeners.map(({ read }) => read().value)).toEqual([1200, 1200]);
    expect(listeners.flatMap(({ seen }) => errorsOf(...seen))).toEqual([]);
  });

  it('a build that writes until the value is right', async () => {
    const climb = asyncProvider(async (ref) =>
      ref.watch(filter).n < 200 ? (await null, write(ref)) : 'top',
    );
    expect(await container.read(climb.future)).toBe('top');
  });
});

import { asyncProvider, provider, stateProvider, type Ref } from 'headwaters';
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

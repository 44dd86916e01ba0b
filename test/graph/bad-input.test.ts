import {
  HeadwatersError,
  asyncProvider,
  createContainer,
  family,
  notifierProvider,
  provider,
  stateProvider,
  streamProvider,
  toObservable,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { asyncNotifierOf, coded, container, elapse, notifierOf, record, thrownBy } from './support.js';

/** Gets a value past the type checker, as JavaScript would. */
const bad = (value: unknown) => value as never;
const one = () => 1;
const count = stateProvider(one);
const plain = provider(one);
const members = family((id: number) => stateProvider(() => id));
const list = notifierOf(() => [1]);
const loaded = asyncNotifierOf(one);

describe('bad input', () => {
  it.each<[string, () => unknown]>([
    ['a build that is a value', () => stateProvider(bad(0))],
    ['options that are null', () => provider(one, bad(null))],
    ['a negative keepAlive', () => provider(one, { keepAlive: -1 })],
    ['a keepAlive that is NaN', () => provider(one, { keepAlive: NaN })],
    ['a staleTime that is text', () => asyncProvider(one, { staleTime: bad('5m') })],
    ['a negative refetchInterval', () => asyncProvider(one, { refetchInterval: -1 })],
    ['a retry of true', () => asyncProvider(one, { retry: bad(true) })],
    ['an equals that is no function', () => provider(one, { equals: bad(true) })],
    ['a dependency that is undefined', () => provider(one, { dependencies: [bad(undefined)] })],
    ['a group that is a name', () => provider(one, { group: bad('books') })],
    ['a family of no function', () => family(bad(plain))],
    ['a family that makes no provider', () => family(bad(one))()],
    ['a notifier that is a plain object', () => container.read(notifierProvider(bad(() => ({}))))],
    ['a selector that is a key', () => count.select(bad('length'))],
    ["a selector's equals that is no function", () => count.select(String, bad(true))],
    ['an override that is a provider', () => container.child({ overrides: [bad(plain)] })],
    ['overrides that are no array', () => createContainer({ overrides: bad(plain.overrideWithValue(2)) })],
    ["an override's build that is a value", () => plain.overrideWith(bad(2))],
    ['an observer that is no function', () => createContainer({ observers: [bad({})] })],
    ['an onError that is no function', () => createContainer({ onError: bad('log') })],
    ['a revalidateOn that is a function', () => createContainer({ revalidateOn: bad(one) })],
    ['a negative default', () => createContainer({ defaults: { staleTime: -1 } })],
    ['reading undefined', () => container.read(bad(undefined))],
    ['reading a family', () => container.read(bad(members))],
    ['watching undefined', () => container.read(provider((ref) => ref.watch(bad(undefined))))],
    ['asking whether null exists', () => container.exists(bad(null))],
    ['setting a plain provider', () => container.set(bad(plain), 2)],
    ['setting a notifier', () => container.set(bad(list), [2])],
    ['setting a selection', () => container.set(bad(count.select(Number)), 2)],
    ['invalidating a name', () => container.invalidate(bad('count'))],
    ['refreshing a family', () => container.refresh(bad(members))],
    ['a listener that is missing', () => container.listen(plain, bad(undefined))],
    ['a batch of no function', () => container.batch(bad(undefined))],
    ['an onDispose of no function', () => container.read(provider((ref) => ref.onDispose(bad(1))))],
    ['a recipe that is a value', () => container.read(list.notifier).update(bad([2]))],
    ['a recipe that is async', () => container.read(list.notifier).update(bad(async () => [2]))],
    ['a state that is no AsyncValue', () => (container.read(loaded.notifier).state = bad(2))],
    [
      'a state with a status of its own',
      () => (container.read(loaded.notifier).state = bad({ status: 'paid' })),
    ],
    ['an observable of no container', () => toObservable(bad({}), count)],
  ])('is refused and changes nothing: %s', async (_, misuse) => {
    const listeners = [record(count), record(list), record(loaded)];
    const error = thrownBy(misuse);
    expect(error).toEqual(coded('invalid-argument'));
    expect(error).toBeInstanceOf(HeadwatersError);
    await elapse();
    container.set(count, 5);
    expect([listeners.map(({ seen }) => seen), container.exists(plain)]).toEqual([[[5], [], []], false]);
  });

  it('fails a stream whose build returns no stream, without retrying', () => {
    const state = container.read(streamProvider(() => bad(undefined)));
    expect(state).toMatchObject({ status: 'error', error: coded('invalid-argument') });
  });
});

import { AsyncValue, Notifier, notifierProvider, provider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import {
  asyncNotifierOf,
  boom,
  coded,
  container,
  elapse,
  manual,
  notifierOf,
  outcomeOf,
  record,
  summary,
  thrownBy,
} from './support.js';

const start = stateProvider(() => 1);

describe('a notifier', () => {
  const counter = notifierOf((ref) => ref.watch(start));

  it('is one instance across rebuilds, and a new one after disposal', async () => {
    const first = container.read(counter.notifier);
    container.set(start, 2);
    expect(container.refresh(counter.notifier)).toBe(first);
    await elapse();
    expect(container.read(counter.notifier)).not.toBe(first);
  });

  it('does not rebuild who watches only the instance', () => {
    const build = vi.fn((ref: Ref) => ref.watch(counter.notifier));
    record(provider(build)).read().state = 5;
    container.set(start, 2);
    expect(build).toHaveBeenCalledTimes(1);
  });

  it('works from an up-to-date state, though nobody listens', () => {
    const notifier = container.read(counter.notifier);
    container.set(start, 10);
    expect([notifier.update((count) => count + 1), container.read(counter)]).toEqual([11, 11]);
  });

  it('updates by recipe, leaving the old state and untouched parts as they were', () => {
    const initial = { tags: new Set(['a']), owner: { name: 'Ada' } };
    const note = notifierOf(() => initial);
    const { seen } = record(note);
    const notifier = container.read(note.notifier);
    notifier.update(() => {});
    notifier.update((draft) => void draft.tags.add('b'));
    expect([seen.map(({ tags }) => [...tags]), [...initial.tags]]).toEqual([[['a', 'b']], ['a']]);
    expect(seen[0]!.owner).toBe(initial.owner);
  });

  it('is unchanged by a recipe that throws', () => {
    const notifier = container.read(notifierOf(() => [1]).notifier);
    const recipe = (list: number[]) => {
      list.push(2);
      throw boom;
    };
    expect([thrownBy(() => notifier.update(recipe)), notifier.state]).toEqual([boom, [1]]);
  });

  it('ignores an assignment after disposal, and spares its successor', async () => {
    const old = container.read(counter.notifier);
    await elapse();
    old.state = 5;
    expect(container.exists(counter)).toBe(false);
    const listener = record(counter);
    old.update(() => 6);
    expect(listener.read()).toBe(1);
  });

  it('has no state during its first build, and the last one during a rebuild', () => {
    const states: unknown[] = [];
    class Peeking extends Notifier<number> {
      build() {
        const error = thrownBy(() => states.push(this.state));
        if (error instanceof Error) states.push(error);
        return this.ref.watch(start);
      }
    }
    record(notifierProvider(() => new Peeking()));
    container.set(start, 2);
    expect(states).toEqual([coded('no-value'), 1]);
  });

  it('can be reached and assigned when its build has failed', () => {
    const broken = notifierOf((): number => {
      throw boom;
    });
    container.read(broken.notifier).state = 3;
    expect(container.read(broken)).toBe(3);
  });
});

describe('an async notifier', () => {
  function begin() {
    const server = manual();
    const text = asyncNotifierOf(server.build, { retry: false });
    return {
      ...server,
      text,
      listener: record(text.select(summary)),
      notifier: container.read(text.notifier),
    };
  }

  it('updates at once where there is a value, during a refresh too', async () => {
    const { text, notifier, listener, answer } = begin();
    await answer('a');
    void notifier.update((value) => `${value}b`);
    container.refresh(text);
    void notifier.update((value) => `${value}c`);
    expect(listener.seen).toEqual(['data a', 'data ab', 'data ab refreshing', 'data abc refreshing']);
  });

  it('applies early updates in order when the value comes', async () => {
    const { notifier, answer } = begin();
    const updates = ['b', 'c'].map((letter) => notifier.update((value) => value + letter));
    await answer('a');
    expect([await Promise.all(updates), await notifier.future]).toEqual([['ab', 'abc'], 'abc']);
  });

  it('rejects an early update if the load fails', async () => {
    const { notifier, loads } = begin();
    const update = notifier.update(() => 'b');
    loads[0]!.reject(boom);
    expect(await outcomeOf(update)).toBe(boom);
  });

  it('keeps the last value through assigned loading and error states', async () => {
    const { notifier, listener, answer } = begin();
    await answer('a');
    notifier.state = AsyncValue.loading();
    const { future } = notifier;
    notifier.state = await AsyncValue.guard(() => Promise.reject(boom));
    expect(listener.seen).toEqual(['data a', 'loading a', 'error a (boom)']);
    expect(await outcomeOf(future)).toBe(boom);
  });

  it('settles its future with a value that is assigned during the load', async () => {
    const { notifier } = begin();
    const { future } = notifier;
    notifier.state = AsyncValue.data('early');
    expect(await outcomeOf(future)).toBe('early');
  });

  it('does not leave an update hanging when it was disposed while loading', async () => {
    const { notifier, listener } = begin();
    listener.unsubscribe();
    await elapse();
    expect(await outcomeOf(notifier.update(() => 'b'))).not.toBe('pending');
  });

  it('drops an update that was waiting when the container was reset', async () => {
    const { notifier, listener, answer } = begin();
    const update = outcomeOf(notifier.update((value) => `${value} of the old account`));
    container.reset();
    await answer('a');
    await update;
    expect(listener.read()).toBe('data a');
  });
});

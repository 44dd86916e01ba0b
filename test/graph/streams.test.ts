import { asyncProvider, provider, stateProvider, streamProvider, toObservable } from 'headwaters';
import { BehaviorSubject, EMPTY, Subject, of, type ObservableInput } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { boom, coded, container, elapse, outcomeOf, record, summary } from './support.js';

const room = stateProvider(() => 1);

/** A stream provider with a new socket for each build. */
function feed() {
  const sockets: Subject<string>[] = [];
  const messages = streamProvider((ref) => {
    ref.watch(room);
    sockets.push(new Subject());
    return sockets.at(-1)!;
  });
  return { messages, sockets, connected: () => sockets.map((socket) => socket.observed) };
}

describe('a stream provider', () => {
  it('shows each event that differs, and keeps the last when the stream ends', () => {
    const { messages, sockets } = feed();
    const { seen } = record(messages.select(summary));
    for (const text of ['a', 'a', 'b']) sockets[0]!.next(text);
    sockets[0]!.complete();
    expect(seen).toEqual(['data a', 'data b']);
  });

  it.each<[string, () => ObservableInput<number>]>([
    ['an observable', () => of(1, 2)],
    ['an array', () => [1, 2]],
    ['a promise', async () => 2],
    ['a readable stream', () => new ReadableStream({ start: (source) => source.enqueue(2) }) as never],
    [
      'an async generator',
      async function* () {
        yield* [1, 2];
      },
    ],
  ])('takes %s', async (_, build) => {
    const listener = record(streamProvider(build));
    await elapse();
    expect(summary(listener.read())).toBe('data 2');
  });

  it('changes streams when a dependency changes', () => {
    const { messages, sockets, connected } = feed();
    const { seen } = record(messages.select(summary));
    sockets[0]!.next('a');
    container.set(room, 2);
    sockets[0]!.next('late');
    sockets[1]!.next('b');
    expect(seen).toEqual(['data a', 'loading a reloading', 'data b']);
    expect(connected()).toEqual([false, true]);
  });

  it('drops the old value when a stream completes with no event', async () => {
    const jobs = streamProvider((ref) => (ref.watch(room) === 1 ? of('job') : EMPTY));
    const listener = record(jobs);
    container.set(room, 2);
    await elapse(5000);
    const error = coded('empty-stream');
    expect(listener.seen).toMatchObject([{ status: 'error', hasValue: false, value: undefined, error }]);
    expect(await outcomeOf(container.read(jobs.future))).toEqual(error);
  });

  it('subscribes again after an error, keeping the value meanwhile', async () => {
    const { messages, sockets } = feed();
    const { seen } = record(messages.select(summary));
    sockets[0]!.next('a');
    sockets[0]!.error(boom);
    await elapse(200);
    sockets[1]!.next('b');
    expect(seen).toEqual(['data a', 'loading a (boom)', 'data b']);
  });

  it('has a future of the first event, and then of the latest', async () => {
    const { messages, sockets } = feed();
    const first = container.read(messages.future);
    await elapse(1000);
    sockets[0]!.next('a');
    sockets[0]!.next('b');
    expect(await Promise.all([first, container.read(messages.future)])).toEqual(['a', 'b']);
  });

  it('rebuilds who watches its future at each event', async () => {
    const { messages, sockets } = feed();
    const loud = asyncProvider(async (ref) => (await ref.watch(messages.future)).toUpperCase());
    const { seen } = record(loud.select((state) => state.value));
    for (const text of ['a', 'b']) {
      sockets[0]!.next(text);
      await elapse();
    }
    expect(seen).toEqual(['A', 'B']);
  });

  it('unsubscribes at the end of the tick in which its last listener left', async () => {
    const { messages, connected } = feed();
    record(messages).unsubscribe();
    await elapse();
    expect(connected()).toEqual([false]);
  });

  it('ends on the last event when a listener makes the stream emit', () => {
    const { messages, sockets } = feed();
    container.listen(messages, ({ value }) => value === 'ping' && sockets[0]!.next('pong'));
    const { seen } = record(messages);
    sockets[0]!.next('ping');
    expect(seen.at(-1)?.value).toBe('pong');
  });

  it('follows another provider through toObservable, across a pause', () => {
    const listener = record(streamProvider((ref) => toObservable(ref, room)).select(summary));
    container.set(room, 2);
    listener.pause();
    container.set(room, 3);
    listener.resume();
    container.set(room, 4);
    expect(listener.seen).toEqual(['data 2', 'data 3', 'data 4']);
  });
});

describe('a paused stream', () => {
  it('is unsubscribed, and rebuilt on resume', async () => {
    const { messages, sockets, connected } = feed();
    const listener = record(provider((ref) => ref.watch(messages).value));
    sockets[0]!.next('a');
    listener.pause();
    await elapse(1000);
    expect(connected()).toEqual([false]);
    listener.resume();
    sockets[1]!.next('b');
    expect(listener.seen).toEqual(['a', 'b']);
  });

  it('stays subscribed for another listener', () => {
    const { messages, connected } = feed();
    record(messages);
    record(messages).pause();
    expect(connected()).toEqual([true]);
  });

  it('is not left subscribed by a read', async () => {
    const { messages, connected } = feed();
    record(messages).pause();
    container.read(messages);
    await elapse();
    expect(connected()).not.toContain(true);
  });

  it('subscribes for as long as someone awaits its future', async () => {
    const { messages, sockets, connected } = feed();
    record(messages).pause();
    const future = container.read(messages.future);
    await elapse();
    sockets.at(-1)!.next('a');
    expect(await outcomeOf(future)).toBe('a');
    expect(connected()).not.toContain(true);
  });

  it('does not connect again when its listener leaves', async () => {
    const { messages, connected } = feed();
    const listener = record(messages);
    listener.pause();
    listener.unsubscribe();
    await elapse();
    expect(connected()).toEqual([false]);
  });

  it('that was first watched during the pause is subscribed on resume', async () => {
    const prices = new BehaviorSubject(1);
    const price = streamProvider(() => prices);
    const listener = record(provider((ref) => ref.watch(room) > 1 && ref.watch(price).value));
    listener.pause();
    container.set(room, 2);
    listener.read();
    listener.resume();
    await elapse();
    prices.next(2);
    expect(listener.seen.at(-1)).toBe(2);
  });

  it('that a load watched after an await, during the pause, is subscribed on resume', async () => {
    const prices = new BehaviorSubject(1);
    const price = streamProvider(() => prices);
    const listener = record(asyncProvider((ref) => Promise.resolve().then(() => ref.watch(price.future))));
    listener.pause();
    await elapse();
    listener.resume();
    prices.next(2);
    await elapse();
    expect(summary(listener.read())).toBe('data 2');
  });
});

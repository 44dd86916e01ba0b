import fc from 'fast-check';
import {
  activity,
  asyncProvider,
  group,
  mutation,
  paginatedProvider,
  preload,
  refetch,
  settled,
  type FailureEvent,
} from 'headwaters';
import { expect, it } from 'vitest';
import { deferred } from '../support/deferred.js';
import { elapse, open, outcomeOf, record } from './support.js';

const ACTS = [
  'listen',
  'listen',
  'leave',
  'pause',
  'resume',
  'preload',
  'refetch',
  'refetch group',
  'set',
  'page',
  'run',
  'remove',
  'answer',
  'answer',
  'refuse',
  'reset',
  'tick',
  'wait',
] as const;
const histories = fc.array(fc.tuple(fc.constantFrom(...ACTS), fc.nat(11)), { maxLength: 40, size: 'max' });

it('whatever has happened, all ends quiet, and no failure is told twice', async () => {
  const property = fc.asyncProperty(histories, async (steps) => {
    const failures: FailureEvent[] = [];
    const app = open({ onFailure: (failure) => failures.push(failure), defaults: { retry: 1 } });
    const waiting: ReturnType<typeof deferred<void>>[] = [];
    const ask = <T>(value: T) => (waiting.push(deferred<void>()), waiting.at(-1)!.promise.then(() => value));
    const rows = group<{ id: number; n?: number }>('rows');
    const list = asyncProvider(() => ask([{ id: 1 }, { id: 2 }]), { group: rows, staleTime: 0 });
    const pages = paginatedProvider((_, id: number) => ask({ items: [{ id }], next: id + 1 }), {
      initialCursor: 1,
      group: rows,
    });
    const batched = rows.byIdBatched((_, ids: number[]) => ask(ids.map((id) => ({ id }))));
    const providers: any[] = [
      list,
      pages,
      batched(1),
      batched(7),
      rows.byId((_, id: number) => ask({ id }))(2),
      asyncProvider(async (ref) => ask((await ref.watch(list.future)).length), { keepAlive: false }),
    ];
    const shown = record(activity, app);
    const listeners: ReturnType<typeof record>[] = [];
    const promises: Promise<unknown>[] = [];

    for (const [act, number] of steps) {
      const provider = providers[number % providers.length];
      const listener = listeners[number % listeners.length];
      const request = () => waiting.splice(number % waiting.length, 1)[0];
      if (act === 'listen') listeners.push(record(provider, app));
      if (act === 'leave') listener?.unsubscribe();
      if (act === 'pause' || act === 'resume') listener?.[act]();
      if (act === 'preload') promises.push(preload(app, provider));
      if (act === 'refetch') promises.push(refetch(app, number < 6 ? provider : undefined));
      if (act === 'refetch group') promises.push(refetch(app, rows));
      if (act === 'set' && app.exists(provider) && app.read<any>(provider).hasValue)
        app.set(provider, (value: any) => value);
      if (act === 'page') void app.read(pages.notifier).loadNext();
      if (act === 'remove') rows.remove(app, 1 + (number % 2));
      if (act === 'run') {
        const run = mutation().run(app, async (tx) => {
          rows.update(tx.optimistic, 1, { n: number });
          await tx.turn();
          await ask(undefined);
        });
        promises.push(run.catch(() => {}));
      }
      if (act === 'answer') request()?.resolve();
      if (act === 'refuse') request()?.reject(new Error('Down'));
      if (act === 'reset') app.reset();
      if (act === 'tick' || act === 'wait' || number % 2) await elapse(act === 'wait' ? 200 : 0);
    }
    promises.push(settled(app));
    for (let calm = 0; calm < 3; calm = waiting.length ? 0 : calm + 1) {
      for (const request of waiting.splice(0)) request.resolve();
      await elapse(500);
    }

    expect(await outcomeOf(Promise.allSettled(promises))).not.toBe('pending');
    expect(shown.seen.at(-1) ?? shown.read()).toEqual({ loads: 0, runs: [] });
    // One batch fails for each of its ids.
    const told = failures.map(({ name, error }) =>
      [name, failures.findIndex((each) => each.error === error)].join(),
    );
    expect(told).toEqual([...new Set(told)]);
    app.dispose();
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.HISTORIES ?? 200) });
}, 300_000);

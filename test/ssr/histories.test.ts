import fc from 'fast-check';
import type { AsyncProvider } from 'headwaters';
import { hydrate } from 'headwaters/persist';
import { expect, it } from 'vitest';
import { app, pass, useFakeTime } from '../persist/support.js';
import { library, skews, titlesOf } from './library.js';

useFakeTime();

const acts = [
  'change',
  'write',
  'remove',
  'delete',
  'render',
  'deliver',
  'refresh',
  'open',
  'fetch',
  'answer',
  'wait',
] as const;
const step = fc.tuple(fc.constantFrom(...acts), fc.nat(15));
const history = fc.record({
  skew: fc.constantFrom(...skews.map(({ skew }) => skew)),
  hasVersions: fc.boolean(),
  isSlow: fc.boolean(),
  steps: fc.array(step, { maxLength: 25, size: 'max' }),
});

it('no row goes back in time, and a last refresh leaves the page as the server has it', async () => {
  const property = fc.asyncProperty(history, async ({ steps, isSlow, ...options }) => {
    const { rows, list, openOnes, pages, plain, table, save, all, render, answer, slowDown } =
      library(options);
    const { container, errors } = app();
    const lists: AsyncProvider<any>[] = [list, openOnes, pages, plain];
    const snapshots = [await render(list)];
    const removed = new Set<number>();
    const newest = new Map<number, number>();
    const faults: string[] = [];
    const opened = new Set<AsyncProvider<any>>();

    function open(provider: AsyncProvider<any>) {
      if (opened.has(provider)) return;
      opened.add(provider);
      const check = ({ value }: { value?: any }) => {
        for (const { id, revision } of provider === plain ? [] : (value?.items ?? value ?? [])) {
          if (removed.has(id)) faults.push(`${id} came back`);
          // Without versions, an answer that was under way may be the older, until the load after it.
          if (revision < newest.get(id)! && (options.hasVersions || !isSlow)) faults.push(`${id} went back`);
          newest.set(id, revision);
        }
      };
      container.listen(provider, check, { fireImmediately: true });
    }

    hydrate(container, snapshots[0]!);
    if (isSlow) slowDown();
    for (const [act, number] of steps) {
      const [id, provider] = [1 + (number >> 2), lists[number % 4]!];
      const change = () => save(id, `title ${number}`, number % 3 > 0);
      if (act === 'change' && !removed.has(id)) change();
      if (act === 'write' && !removed.has(id)) rows.put(container, change());
      if (act === 'remove' && table.delete(id) && removed.add(id)) rows.remove(container, id);
      if (act === 'delete') table.delete(id);
      if (act === 'render' || act === 'refresh') snapshots.push(await render(provider));
      if (act === 'refresh') hydrate(container, snapshots.at(-1)!);
      if (act === 'deliver') hydrate(container, snapshots[number % snapshots.length]!);
      if (act === 'open') open(provider);
      if (act === 'fetch') container.invalidate(provider);
      if (act === 'answer') await answer();
      await pass(act === 'wait' ? 5000 : 1);
    }
    hydrate(container, await render(...lists));
    lists.forEach(open);
    for (let count = 0; count < steps.length + 6; count++) await answer();

    expect([faults, errors]).toEqual([[], []]);
    expect(container.read(list).value).toEqual(all());
    expect(container.read(openOnes).value).toEqual(all().filter((row) => row.isOpen));
    expect(container.read(pages).value?.items).toEqual(all().slice(0, 2));
    expect(container.read(plain).value).toEqual(titlesOf(all()));
    container.dispose();
  });
  await fc.assert(property, { seed: 16, numRuns: Number(process.env.HISTORIES ?? 300) });
}, 300_000);

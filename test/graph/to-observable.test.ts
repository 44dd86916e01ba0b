import { provider, stateProvider, toObservable } from 'headwaters';
import { firstValueFrom, type Observable } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { boom, container, elapse } from './support.js';

const count = stateProvider(() => 1);
const double = provider((ref) => ref.watch(count) * 2);

function collect(source: Observable<unknown>) {
  const events: unknown[] = [];
  const keep = (event: unknown) => events.push(event);
  source.subscribe({ next: keep, error: keep, complete: () => keep('complete') });
  return events;
}

describe('toObservable', () => {
  it('builds nothing until subscribed, then gives the current value and each change', () => {
    const doubles = toObservable(container, double);
    expect(container.exists(double)).toBe(false);
    const early = collect(doubles);
    container.set(count, 2);
    const late = collect(doubles);
    container.reset();
    container.dispose();
    expect(early).toEqual([2, 4, 2, 'complete']);
    expect(late).toEqual([4, 2, 'complete']);
  });

  it('lets go of the provider when the first value was enough', async () => {
    expect(await firstValueFrom(toObservable(container, double))).toBe(2);
    await elapse();
    expect(container.exists(double)).toBe(false);
  });

  it("fails with a build's error, and lets go", async () => {
    const small = provider((ref) => {
      if (ref.watch(count) > 1) throw boom;
      return 'small';
    });
    const events = collect(toObservable(container, small));
    container.set(count, 2);
    expect([events, collect(toObservable(container, small))]).toEqual([['small', boom], [boom]]);
    await elapse();
    expect(container.exists(small)).toBe(false);
  });

  describe('of a ref', () => {
    const counts = provider((ref) => toObservable(ref, count));

    it('completes when the build is superseded', () => {
      const events = collect(container.read(counts));
      container.refresh(counts);
      container.set(count, 2);
      expect(events).toEqual([1, 'complete']);
    });

    it('completes for a subscriber who comes after that', () => {
      const outdated = container.read(counts);
      container.refresh(counts);
      expect(collect(outdated).at(-1)).toBe('complete');
    });
  });
});

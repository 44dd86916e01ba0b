// @vitest-environment happy-dom
import { asyncProvider, type AsyncOptions } from 'headwaters';
import { NEVER } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { MINUTE, container, elapse, open, record } from './support.js';

afterEach(() => vi.restoreAllMocks());

function setVisibility(state: DocumentVisibilityState) {
  vi.spyOn(document, 'visibilityState', 'get').mockReturnValue(state);
  document.dispatchEvent(new Event('visibilitychange'));
}

const focus = () => window.dispatchEvent(new Event('focus'));

/** Listens to a new provider. Returns the function that counts its requests at the end of the tick. */
function requestsOf(options: AsyncOptions<string>, target = container) {
  const fetch = vi.fn(async () => 'a');
  record(asyncProvider(fetch, options), target);
  return async () => {
    await elapse();
    return fetch.mock.calls.length;
  };
}

describe('in a page', () => {
  it.each([
    ['focus', focus],
    ['reconnect', () => window.dispatchEvent(new Event('online'))],
    ['becoming visible', () => setVisibility('visible')],
    ['both focus and becoming visible', () => [setVisibility('visible'), focus()]],
  ])('%s refreshes what is stale, once', async (_, happen) => {
    const counters = [{ staleTime: 1000 }, { staleTime: MINUTE }, {}].map((options) => requestsOf(options));
    await elapse(2000);
    happen();
    expect(await Promise.all(counters.map((requests) => requests()))).toEqual([2, 1, 1]);
  });

  it('becoming hidden refreshes nothing', async () => {
    const requests = requestsOf({ staleTime: 0 });
    await elapse(1000);
    setVisibility('hidden');
    expect(await requests()).toBe(1);
  });

  it("revalidateOn takes the place of the page's events", async () => {
    const requests = requestsOf({ staleTime: 0 }, open({ revalidateOn: NEVER }));
    await elapse(1000);
    focus();
    expect(await requests()).toBe(1);
  });

  it('polling stops while hidden, and catches up once when visible', async () => {
    const requests = requestsOf({ refetchInterval: 1000, staleTime: 0 });
    setVisibility('hidden');
    await elapse(MINUTE);
    expect(await requests()).toBe(1);
    setVisibility('visible');
    focus();
    expect(await requests()).toBe(2);
    await elapse(1000);
    expect(await requests()).toBe(3);
  });

  it('a disposed container leaves no event listener', async () => {
    const spyOn = (method: 'addEventListener' | 'removeEventListener') =>
      [window, document].map((source: EventTarget) => vi.spyOn(source, method).mock.calls);
    const [added, removed] = [spyOn('addEventListener'), spyOn('removeEventListener')];
    requestsOf({ staleTime: 0, refetchInterval: 1000 });
    setVisibility('hidden');
    await elapse(2000);
    container.dispose();
    expect(added.flat()).not.toEqual([]);
    expect(removed.flat()).toEqual(expect.arrayContaining(added.flat()));
  });
});

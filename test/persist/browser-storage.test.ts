// @vitest-environment happy-dom
import 'fake-indexeddb/auto';
import { stateProvider } from 'headwaters';
import { indexedDbStorage } from 'headwaters/persist';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { KEY, book, books, remote, visit } from './support.js';

const theme = stateProvider(() => 'light', { name: 'theme', restorable: true });

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

describe.each([
  ['localStorage', () => localStorage],
  ['IndexedDB', () => indexedDbStorage()],
])('%s', (_, storage) => {
  it('gives the next visit its data, until a reset', async () => {
    const list = remote('list', { group: books });
    const first = visit(storage());
    await list.load(first, [book(1)]);
    await first.flush();
    first.stop();

    const second = visit(storage());
    await second.restored;
    expect(second.open(list.provider)).toMatchObject({ value: [book(1)], isFromCache: true });
    second.container.reset();
    await second.flush();
    expect((await storage().getItem(KEY)) ?? null).toBeNull();
    expect([...first.errors, ...second.errors]).toEqual([]);
  });
});

it('keeps two databases apart', async () => {
  await indexedDbStorage('one').setItem('key', 'text');
  const texts = await Promise.all(['one', 'two'].map((name) => indexedDbStorage(name).getItem('key')));
  expect(texts).toEqual(['text', undefined]);
});

it('runs on where there is no IndexedDB', async () => {
  vi.stubGlobal('indexedDB', undefined);
  const { open, codes, restored } = visit(indexedDbStorage());
  await restored;
  expect([codes(), open(theme)]).toEqual([['storage-failed'], 'light']);
});

describe('saves at once', () => {
  it('when the page is left', () => {
    visit(localStorage, { key: 'left' }).container.set(theme, 'dark');
    window.dispatchEvent(new Event('pagehide'));
    expect(visit(localStorage, { key: 'left' }).open(theme)).toBe('dark');
  });

  it('when the page hides, and not when it shows', () => {
    visit(localStorage, { key: 'hidden' }).container.set(theme, 'dark');
    document.dispatchEvent(new Event('visibilitychange'));
    expect(localStorage.getItem('hidden')).toBeNull();
    vi.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
    document.dispatchEvent(new Event('visibilitychange'));
    expect(visit(localStorage, { key: 'hidden' }).open(theme)).toBe('dark');
  });
});

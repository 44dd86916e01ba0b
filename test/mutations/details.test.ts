import type { Id } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { record, ticks } from './harness.js';
import { book, books, openScene } from './scene.js';

async function open() {
  const scene = await openScene();
  const fetch = vi.fn(async (_: unknown, id: Id) => book(id, { summary: 'fetched' }));
  const byId = books.byId(fetch, { complete: (each) => 'summary' in each });
  return { ...scene, fetch, watch: (id: Id) => record(scene.container, byId(id)) };
}

describe('a `byId` detail that opens during a run', () => {
  it('fetches, and shows the optimistic fields over the answer', async () => {
    const { edit, watch } = await open();
    const run = edit({ title: 'guess' }, 2);
    const seen = watch(2);
    await ticks();
    await run.fail();
    expect(seen.map(({ value }) => value)).toEqual([
      undefined,
      book(2, { title: 'guess', summary: 'fetched' }),
      book(2, { summary: 'fetched' }),
    ]);
  });

  it('is not left incomplete when the optimistic field that completed it is taken back', async () => {
    const { edit, watch } = await open();
    const run = edit({ summary: 'guess' }, 2);
    const seen = watch(2);
    await ticks();
    await run.fail();
    await ticks();
    expect(seen.at(-1)!.value).toEqual(book(2, { summary: 'fetched' }));
  });

  it('shows no value while the book is optimistically deleted, and has it after a refusal', async () => {
    const { remove, watch } = await open();
    const run = remove(2);
    const seen = watch(2);
    await ticks();
    expect(seen.some(({ hasValue }) => hasValue)).toBe(false);
    await run.fail();
    await ticks();
    expect(seen.at(-1)).toMatchObject({ status: 'data', value: book(2, { summary: 'fetched' }) });
  });

  it('shows a book that is being created with no request, and its removal on a refusal', async () => {
    const { create, watch, fetch } = await open();
    const run = create(book('temp', { summary: 'draft' }));
    const seen = watch('temp');
    await run.fail();
    expect(seen).toMatchObject([
      { status: 'data', value: { summary: 'draft' } },
      { status: 'error', hasValue: false, error: { code: 'entity-removed' } },
    ]);
    expect(fetch).not.toHaveBeenCalled();
  });
});

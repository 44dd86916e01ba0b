import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { createCatalogue, pageSize } from '../harness/catalogue.js';
import { measureHeap } from '../harness/measure.js';
import { assertShows, layouts } from '../harness/scene.js';
import { parsed } from '../harness/server.js';

const maxPages = 10;

async function scrollThrough(size, { adapter, seed }) {
  const catalogue = createCatalogue(size, seed);
  const { listCount, idsOf } = layouts.pages(size);
  let rows;
  const feed = await adapter.openFeed({
    maxPages,
    show: (items) => (rows = items),
    fetchPage: async (page) =>
      parsed({ items: idsOf(page).map(catalogue.book), next: page + 1 < listCount ? page + 1 : null }),
  });
  for (let loaded = 2; loaded <= listCount; loaded++) {
    await feed.loadNext();
    // A real page takes at least a tick to come, and entities are freed when a tick ends.
    await setTimeout(1);
    assert.equal(rows.length, Math.min(loaded, maxPages) * pageSize);
    assertShows(rows.at(-1), catalogue.book(loaded * pageSize));
  }
  return feed;
}

/** The heap is flat if this figure is the same at every size. */
export const scroll = {
  name: 'scroll',
  title: `Heap after scrolling through all books with \`maxPages: ${maxPages}\``,
  suite: 'scroll',
  only: ['headwaters'],
  unit: 'bytes',
  measure: (job) => measureHeap((size) => scrollThrough(size, job), job.size),
};

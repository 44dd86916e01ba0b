import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { createCatalogue, pageSize, range } from '../harness/catalogue.js';
import { measureHeap, measureTime } from '../harness/measure.js';
import { assertShows, layouts } from '../harness/scene.js';
import { parsed } from '../harness/server.js';

const maxPages = 10;

function createPages(size, seed) {
  const catalogue = createCatalogue(size, seed);
  const { listCount, idsOf } = layouts.pages(size);
  const pageAt = (page) =>
    parsed({ items: idsOf(page).map(catalogue.book), next: page + 1 < listCount ? page + 1 : null });
  return { catalogue, listCount, pageAt };
}

async function scrollThrough(size, { adapter, seed }) {
  const { catalogue, listCount, pageAt } = createPages(size, seed);
  let rows;
  const feed = await adapter.openFeed({
    maxPages,
    show: (items) => (rows = items),
    fetchPage: async (page) => pageAt(page),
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
const heap = {
  name: 'scroll-heap',
  title: `Heap after scrolling through all books with \`maxPages: ${maxPages}\``,
  suite: 'scroll',
  only: ['headwaters'],
  unit: 'bytes',
  measure: (job) => measureHeap((size) => scrollThrough(size, job), job.size),
};

function planScroll({ adapter, size, seed }) {
  const { catalogue, listCount, pageAt } = createPages(size, seed);
  const pages = range(listCount, pageAt);
  const lengths = [];
  let rows;
  let feed;
  return {
    async run() {
      feed = await adapter.openFeed({
        show: (items) => (rows = items),
        fetchPage: async (page) => pages[page],
      });
      while (lengths.push(rows.length) < listCount) await feed.loadNext();
    },
    check() {
      lengths.forEach((length, page) => assert.equal(length, (page + 1) * pageSize));
      rows.forEach((row, index) => assertShows(row, catalogue.book(index + 1)));
      feed.close();
    },
  };
}

const time = {
  name: 'scroll',
  title: `Load every page of ${pageSize}, and keep them all`,
  suite: 'scroll',
  measure: (job) => measureTime(() => planScroll(job), job),
};

export const scrollWorkloads = [heap, time];

import assert from 'node:assert/strict';
import { createCatalogue, libraryCount, pageSize, randomFor, range } from './catalogue.js';
import { createScreen } from './screen.js';
import { createServer } from './server.js';

const targetCount = 100;

/** The ways to spread the books over listened lists. `kind` tells an adapter which one it serves. */
export const layouts = {
  pages: (size) => ({
    kind: 'pages',
    listCount: size / pageSize,
    hasDetails: true,
    idsOf: (list) => range(pageSize, (row) => list * pageSize + row + 1),
    placeOf: (id) => [Math.floor((id - 1) / pageSize), (id - 1) % pageSize],
  }),
  longList: (size) => ({
    kind: 'longList',
    listCount: 1,
    idsOf: () => range(size, (row) => row + 1),
    placeOf: (id) => [0, id - 1],
  }),
  libraries: (size) => ({
    kind: 'libraries',
    listCount: libraryCount,
    idsOf: (list) => range(size / libraryCount, (row) => row * libraryCount + list + 1),
    placeOf: (id) => [(id - 1) % libraryCount, Math.floor((id - 1) / libraryCount)],
  }),
  librariesByFunction: (size) => ({ ...layouts.libraries(size), kind: 'librariesByFunction' }),
};

/** Libraries may add fields of their own, so only the expected ones are compared. */
export function assertShows(shown, expected) {
  for (const field in expected) {
    if (field === 'author') assertShows(shown.author, expected.author);
    else if (shown?.[field] !== expected[field]) {
      assert.fail(`The ${field} of ${expected.id} shows as ${shown?.[field]}, not ${expected[field]}.`);
    }
  }
}

/**
 * One library's app with its server and screen, ready to `load`. An adapter exports:
 *
 * - `open({ kind, server, screen, listCount, detailIds })`, which starts to listen and returns `setLikes`,
 *   `renameAuthor`, `reloadList`, `likeOptimistically`, `close` and, if it has lists by rule, `moveBook`.
 *   One that returns a promise is done when that settles; any other is done when it returns.
 * - `shapeBook(book, list)`, if its server would send further fields.
 * - `lacks(kind)`, if there is a layout that it cannot serve.
 */
export function createScene(layoutFor, { adapter, size, seed }) {
  const layout = layoutFor(size);
  const { kind, listCount } = layout;
  const catalogue = createCatalogue(size, seed);
  const server = createServer();
  const screen = createScreen();

  // The books that get changed: one from each hundredth of the catalogue.
  const random = randomFor(seed, 0);
  const stride = size / targetCount;
  const targets = range(targetCount, (index) => index * stride + random(stride) + 1);
  const detailIds = layout.hasDetails ? targets : [];

  const shape = (book) => adapter.shapeBook?.(book, layout.placeOf(book.id)[0]) ?? book;
  const prepareList = (list) => server.prepareList(list, layout.idsOf(list).map(catalogue.book).map(shape));
  for (let list = 0; list < listCount; list++) prepareList(list);
  for (const id of detailIds) server.prepareDetails(shape(catalogue.details(id)));

  function rowOf(id) {
    const [list, row] = layout.placeOf(id);
    return screen.lists.get(list)[row];
  }

  function checkBook(id) {
    assertShows(rowOf(id), catalogue.book(id));
    if (detailIds.includes(id)) assertShows(screen.details.get(id), catalogue.details(id));
  }

  const scene = {
    ...{ layout, catalogue, server, screen, targets, shape, prepareList, rowOf, checkBook },
    app: undefined,
    targetAt: (step) => targets[step % targetCount],
    load() {
      scene.app = adapter.open({ kind, server, screen, listCount, detailIds });
      return screen.until(() => screen.lists.size === listCount && screen.details.size === detailIds.length);
    },
    checkAll() {
      assert.equal(server.unrequested(), 0, 'Some responses were never requested.');
      for (const rows of screen.lists.values()) assert.equal(rows.length, size / listCount);
      for (let id = 1; id <= size; id++) checkBook(id);
    },
  };
  return scene;
}

export async function loadScene(layoutFor, job) {
  const scene = createScene(layoutFor, job);
  await scene.load();
  scene.checkAll();
  return scene;
}

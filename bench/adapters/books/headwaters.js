// The built package, as an app would use it: default options, and one update for each change.
import { asyncProvider, createContainer, family, group, mutation } from 'headwaters';

const authors = group('authors');
const books = group('books', { relations: { author: authors } });
const like = mutation({ name: 'like' });

/** A failed load is thrown to the container's `onError`, or it would look like one that never ends. */
function valueOf(state) {
  if (state.error) throw state.error;
  return state.value;
}

const rows = books.at('items');
const ruledBindings = {
  libraries: (libraryId) => rows.where({ libraryId }),
  librariesByFunction: (libraryId) => rows.where((book) => book.libraryId === libraryId),
};

/** An older build, in a paired run, has only the function form of `where`. */
export function lacks(kind) {
  try {
    ruledBindings[kind]?.(0);
    return false;
  } catch {
    return true;
  }
}

export function createApp(server, { kind, restorable } = {}) {
  const bindingOf = ruledBindings[kind] ?? (() => rows);
  const list = family(
    (index) => asyncProvider(() => server.list(index), { group: bindingOf(index), restorable }),
    { name: 'list' },
  );
  const details = books.byId((_, id) => server.details(id), { complete: (book) => 'summary' in book });
  const container = createContainer();

  return {
    container,
    listen({ screen, listCount, detailIds }) {
      const options = { fireImmediately: true };
      for (let index = 0; index < listCount; index++) {
        container.listen(list(index), (state) => screen.showList(index, valueOf(state)?.items), options);
      }
      for (const id of detailIds) {
        container.listen(details(id), (state) => screen.showDetails(id, valueOf(state)), options);
      }
    },
    setLikes: (id, likes) => void books.update(container, id, { likes }),
    renameAuthor: (id, name) => void authors.update(container, id, { name }),
    moveBook: (id, libraryId) => void books.update(container, id, { libraryId }),
    reloadList(index) {
      const page = list(index);
      container.invalidate(page);
      return container.read(page.future);
    },
    likeOptimistically: (id, likes, send) =>
      like(id).run(container, async (tx) => {
        books.update(tx.optimistic, id, { likes });
        return books.put(tx, await send());
      }),
    close: () => container.dispose(),
  };
}

export function open(scene) {
  const app = createApp(scene.server, { kind: scene.kind });
  app.listen(scene);
  return app;
}

import {
  bookDetails,
  bookSearch,
  favourites,
  homePage,
  libraryBooks,
  renameAuthor,
  setLiked,
} from '../data/index.js';
import type { Scene } from './stage.js';

export const oneUpdate: Scene = async (stage, report) => {
  const { book, container } = stage;
  const { controls } = stage.backend;
  report.heading('One update reaches every view');

  await stage.open('Home, page 1', homePage(1), (page) => page.items);
  await stage.open(`Search for "${book.title}"`, bookSearch(book.title), (page) => page.items);
  await stage.open(`Library ${book.libraryId}`, libraryBooks(book.libraryId), (pages) => pages.items);
  await stage.open('Favourites', favourites, (pages) => pages.items);
  await stage.open('Details', bookDetails(book.id), (details) => [details]);
  const wasInFavourites = stage.bookIn('Favourites') !== undefined;
  report.step('Before:');
  report.views(stage.views(), book);
  report.requests(controls.log);
  report.claim('Each view made one request.', controls.log.length === stage.views().size);

  controls.clearLog();
  const name = book.author.name === 'Robin Penname' ? 'Sam Penname' : 'Robin Penname';
  await setLiked(container, book.id, true);
  await renameAuthor(container, book.author.id, name);
  report.step(`After liking "${book.title}" and renaming ${book.author.name} to ${name}:`);
  report.views(stage.views(), book);
  report.requests(controls.log);

  const shown = [...stage.views().keys()].map((view) => stage.bookIn(view));
  report.claim(
    'Every view shows the like.',
    shown.every((row) => row?.isFavorite && row.likes === book.likes + 1),
  );
  report.claim(
    "Every view shows the author's new name.",
    shown.every((row) => row?.author.name === name),
  );
  report.claim(
    'The favourites gained the book, at the top, through handleGroupUpdate.',
    !wasInFavourites && stage.views().get('Favourites')?.[0]?.id === book.id,
  );
  report.claim(
    'Nothing was refetched: the two writes were the only requests.',
    controls.log.length === 2 && controls.log.every(({ line }) => !line.startsWith('GET')),
  );
};

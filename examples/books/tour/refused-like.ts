import { ApiError, bookDetails, favourites, homePage, setLiked } from '../data/index.js';
import { likesOf } from './report.js';
import type { Scene } from './stage.js';

export const refusedLike: Scene = async (stage, report) => {
  const { book, container } = stage;
  const { controls } = stage.backend;
  report.heading('A like that the server refuses rolls back');

  await stage.open('Home, page 1', homePage(1), (page) => page.items);
  await stage.open('Favourites', favourites, (pages) => pages.items);
  await stage.open('Details', bookDetails(book.id), (details) => [details]);
  controls.clearLog();

  const like = controls.holdRequest(/^PUT .*\/like$/);
  const outcome = setLiked(container, book.id, true).catch((error: unknown) => error);
  await like.arrived;
  report.step('While the request is on its way:');
  report.views(stage.views(), book);
  const showedAtOnce = [...stage.views().keys()].every((view) => stage.bookIn(view)?.isFavorite);

  like.fail(403, 'This account may not like books.');
  const error = await outcome;
  report.step('After the server has refused:');
  report.views(stage.views(), book);
  report.requests(controls.log);

  const unliked = likesOf(book);
  const liked = likesOf({ ...book, isFavorite: true, likes: book.likes + 1 });
  report.claim('Every view showed the like before the server answered.', showedAtOnce);
  report.claim('The caller got the refusal.', error instanceof ApiError && error.status === 403);
  for (const [view, before] of Object.entries({
    'Home, page 1': unliked,
    Favourites: 'absent',
    Details: unliked,
  })) {
    const history = stage.history(view, likesOf);
    report.claim(`${view} went back: ${history}.`, history === `${before} → ${liked} → ${before}`);
  }
  report.claim('Nothing was refetched.', controls.log.length === 1);
};

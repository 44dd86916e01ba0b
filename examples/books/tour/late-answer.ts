import { bookDetails, homePage, setLiked } from '../data/index.js';
import { likesOf } from './report.js';
import type { Scene } from './stage.js';

export const lateAnswer: Scene = async (stage, report) => {
  const { book, container } = stage;
  const { controls } = stage.backend;
  report.heading('A late list answer does not undo a like');

  await stage.open('Home, page 1', homePage(1), (page) => page.items);
  await stage.open('Details', bookDetails(book.id), (details) => [details]);
  controls.clearLog();

  const staleAnswer = controls.holdReply('GET /api/books');
  container.refresh(homePage(1));
  await staleAnswer.arrived;
  report.step(`Home refetches. Its answer says ${likesOf(book)}, and is slow to arrive.`);

  const liked = await setLiked(container, book.id, true);
  const wasStillLoading = container.read(homePage(1)).isLoading;
  report.step('Meanwhile the book is liked, and the server confirms it:');
  report.views(stage.views(), book);

  staleAnswer.release();
  await container.read(homePage(1).future);
  report.step('After the old answer has landed:');
  report.views(stage.views(), book);
  report.requests(controls.log);

  report.claim(
    'The answer landed after the like.',
    wasStillLoading && !container.read(homePage(1)).isLoading,
  );
  for (const view of stage.views().keys()) {
    const history = stage.history(view, likesOf);
    report.claim(
      `${view} never lost the like: ${history}.`,
      history === `${likesOf(book)} → ${likesOf(liked)}`,
    );
  }
  report.claim('No further request was needed.', controls.log.length === 2);
};

import { addBook, deleteBook, editBook, libraryBooks, type Book } from '../data/index.js';
import type { Scene } from './stage.js';

export const newBook: Scene = async (stage, report) => {
  const { container } = stage;
  const { author, libraryId } = stage.book;
  const { controls, database } = stage.backend;
  report.heading('A new book is edited before it is saved');

  await stage.open('Library', libraryBooks(libraryId), (pages) => pages.items);
  const shelf = (): readonly Book[] => stage.views().get('Library') ?? [];
  controls.clearLog();

  const creation = controls.holdRequest('POST /api/books');
  const added = addBook(container, { title: 'First Draft', author, libraryId });
  const draftId = shelf()[0]!.id;
  const edited = editBook(container, draftId, { title: 'Second Thoughts' });
  await creation.arrived;
  report.step(`While the server has yet to hear of it, the library starts with "${shelf()[0]?.title}".`);
  report.claim('The edit showed at once.', shelf()[0]?.title === 'Second Thoughts');
  report.claim('Its request waited for its turn.', controls.log.length === 1);

  creation.release();
  const [{ id }] = await Promise.all([added, edited]);
  report.requests(controls.log);
  report.claim('The edit was sent with the real id.', database.row(id).title === 'Second Thoughts');

  await deleteBook(container, draftId);
  report.claim('The temporary id still led to the book, to delete it.', !database.books.find(id));
};

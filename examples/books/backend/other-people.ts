import type { Id, LiveEvent } from '../data/types.js';
import { inventName, inventSummary, inventTitle } from './catalog/invent.js';
import type { Database } from './database.js';
import type { Random } from './random.js';

/** They keep to the top of the catalogue, where a user is likely to see what they do. */
const BOOKS_IN_VIEW = 20;

/** Makes up what other users do: mostly likes, and now and then an edit, a new book or a deletion. */
export class OtherPeople {
  /** They delete only these, so the catalogue never runs dry. */
  private readonly addedIds: Id[] = [];

  constructor(
    private readonly database: Database,
    private readonly random: Random,
  ) {}

  /** Writes one change to the database, and describes it. */
  act(): LiveEvent {
    const { database, random } = this;
    const inView = database.books
      .all()
      .sort((first, second) => first.ranks.catalog - second.ranks.catalog)
      .slice(0, BOOKS_IN_VIEW);
    if (inView.length === 0) return this.addBook();

    const { id, authorId } = random.pick(inView);
    const roll = random.fraction();
    if (roll < 0.7) return { type: 'book-changed', book: database.addLike(id) };
    if (roll < 0.78) {
      database.editBook(id, { title: inventTitle(random) });
      return { type: 'book-changed', book: database.row(id) };
    }
    if (roll < 0.84) {
      return { type: 'author-changed', author: database.renameAuthor(authorId, inventName(random)) };
    }
    return roll < 0.92 ? this.addBook() : (this.removeBook() ?? this.addBook());
  }

  private addBook(): LiveEvent {
    const { database, random } = this;
    const { id } = database.createBook({
      title: inventTitle(random),
      summary: inventSummary(random),
      authorId: random.pick(database.authors.all()).id,
      libraryId: random.pick(database.libraries.all()).id,
    });
    this.addedIds.push(id);
    return { type: 'book-added', book: database.row(id) };
  }

  private removeBook(): LiveEvent | undefined {
    const id = this.addedIds.shift();
    if (id === undefined || !this.database.books.find(id)) return undefined;
    this.database.deleteBook(id);
    return { type: 'book-removed', id };
  }
}

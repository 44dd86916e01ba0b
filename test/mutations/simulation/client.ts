import assert from 'node:assert/strict';
import {
  AsyncNotifier,
  AsyncValue,
  PaginatedNotifier,
  asyncProvider,
  group,
  notifierProvider,
  type GroupUpdate,
  type Listenable,
} from 'headwaters';
import type { Book, ModelServer } from './model-server.js';

export interface View {
  readonly name: string;
  readonly provider: Listenable<AsyncValue<any>>;
  /** Which books belong in it, if it follows a rule. */
  readonly wants?: (book: Book) => boolean;
  rows(value: any): readonly Book[];
}

/** A row that is no entity. */
const ADVERT = { id: null, text: 'Read more' };

const isFavorite = (book: Book) => book.isFavorite;

function joins({ value, previous, source }: GroupUpdate<Book>) {
  return !!value?.isFavorite && !previous?.isFavorite && (!!previous || source !== 'load');
}

/** The app under test: two lists, details, a `where` list and two notifiers with hooks. */
export function createClient(server: ModelServer) {
  const books = group<Book>('books', server.givesVersions ? { version: (book) => book.version } : {});
  const options = { group: books, retry: false } as const;

  class Favourites extends AsyncNotifier<Book[]> {
    build() {
      return server.list(isFavorite);
    }
    handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
      let rows = this.state.value!;
      for (const update of updates) {
        if (!update.value?.isFavorite) rows = rows.filter((book) => book.id !== update.id);
        else if (joins(update)) rows = [update.value, ...rows];
      }
      this.state = AsyncValue.data(rows);
    }
  }

  class PagedFavourites extends PaginatedNotifier<Book, null> {
    readonly initialCursor = null;
    async fetchPage() {
      return { items: await server.list(isFavorite) };
    }
    handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
      for (const update of updates) {
        if (!update.value?.isFavorite) this.remove(update.id);
        else if (joins(update)) this.insert(update.value!);
      }
    }
  }

  const detail = books.byId((_, id: number) => server.detail(id), {
    complete: (book) => 'summary' in book,
    whole: true,
    retry: false,
  });
  const asList = (rows: Book[]) => rows;
  const views: View[] = [
    { name: 'all', provider: asyncProvider(() => server.list(() => true), options), rows: asList },
    {
      name: 'odd',
      provider: asyncProvider(
        async () => ({ items: [null, ...(await server.list((book) => Number(book.id) % 2 === 1)), ADVERT] }),
        {
          group: books.at('items') as never,
          keepAlive: false,
        },
      ),
      rows({ items }) {
        assert.ok(items[0] === null && items.at(-1).text === ADVERT.text, 'what is no book has moved');
        return items.slice(1, -1);
      },
    },
    {
      name: 'where',
      provider: asyncProvider(() => server.list(isFavorite), { group: books.where(isFavorite) }),
      wants: isFavorite,
      rows: asList,
    },
    {
      name: 'hook',
      provider: notifierProvider(() => new Favourites(), options),
      wants: isFavorite,
      rows: asList,
    },
    {
      name: 'paged hook',
      provider: notifierProvider(() => new PagedFavourites(), options),
      wants: isFavorite,
      rows: (pages) => pages.items,
    },
    ...[1, 2].map((id) => ({ name: `detail ${id}`, provider: detail(id), rows: (book: Book) => [book] })),
  ];
  return { books, views };
}

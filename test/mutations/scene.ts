import { asyncProvider, group, type Container, type Group, type Id, type Recipe } from 'headwaters';
import { microtasks } from '../support/deferred.js';
import { begin, endpoint, record, steps, strictContainer } from './harness.js';

export interface Author {
  id: Id;
  name: string;
  followers?: number;
}

export interface Book {
  id: Id;
  title: string;
  likes: number;
  isFavorite: boolean;
  author?: Author;
  summary?: string;
  tags?: string[];
  version?: number;
}

export const authors = group<Author>('authors');
export const books = group<Book>('books', { relations: { author: authors } });
export const versionedBooks = group<Book>('versionedBooks', { version: (each) => each.version });

export function book(id: Id, fields?: Partial<Book>): Book {
  return { id, title: 'old', likes: 10, isFavorite: false, ...fields };
}

export const addLike: Recipe<Book> = (draft) => void (draft.likes += 1);

export const idsOf = (rows: readonly { id: Id }[] | undefined) => rows?.map(({ id }) => id);

/** What `seen` gives when all three views went through these values. */
export function everywhere(...values: unknown[]) {
  return { list: values, detail: values, entity: values };
}

/** Runs that change one book optimistically and wait. */
export function writers(container: Container, shelf: Group<Book> = books) {
  return {
    edit: (change: Partial<Book> | Recipe<Book>, id: Id = 1) =>
      begin(container, (tx) => shelf.update(tx.optimistic, id, change)),
    create: (draft: Book) => begin(container, (tx) => shelf.put(tx.optimistic, draft)),
    remove: (id: Id) => begin(container, (tx) => shelf.remove(tx.optimistic, id)),
  };
}

/** A list of books 1 to 3, a detail of book 1 and its `entity`, all loaded and listened to. */
export async function openScene(first: Partial<Book> = {}, shelf: Group<Book> = books) {
  const container = strictContainer();
  const [listEndpoint, detailEndpoint] = [endpoint<Book[]>(), endpoint<Book>()];
  const list = asyncProvider(listEndpoint.fetch, { name: 'list', group: shelf });
  const detail = asyncProvider(detailEndpoint.fetch, { name: 'detail', group: shelf });
  container.read(list);
  container.read(detail);
  const rows = (fields?: Partial<Book>) => [book(1, { ...first, ...fields }), book(2), book(3)];
  void listEndpoint.answer(rows());
  void detailEndpoint.answer(book(1, first));
  await microtasks();
  const lists = record(container, list);
  const details = record(container, detail);
  const entities = record(container, shelf.entity(1));

  return {
    container,
    list,
    detail,
    lists,
    details,
    ...writers(container, shelf),
    /** The writes of a run whose reply is the whole of book 1. */
    reply: (fields?: Partial<Book>) => (tx: Parameters<typeof shelf.put>[0]) =>
      shelf.put(tx, book(1, { ...first, ...fields })),
    /** Starts a refetch, and gives the function that answers it with changes to book 1, or with other rows. */
    refetchList() {
      container.refresh(list);
      return (answer?: Partial<Book> | Book[]) =>
        listEndpoint.answer(Array.isArray(answer) ? answer : rows(answer));
    },
    refetchDetail() {
      container.refresh(detail);
      return (fields?: Partial<Book>) => detailEndpoint.answer(book(1, { ...first, ...fields }));
    },
    /** The values that a field of book 1 went through, in each view. */
    seen(field: keyof Book) {
      const trail = (values: (Book | undefined)[]) => steps(values.map((each) => each?.[field]));
      return {
        list: trail(lists.map(({ value }) => value?.find(({ id }) => id === 1))),
        detail: trail(details.map(({ value }) => value)),
        entity: trail(entities),
      };
    },
    /** The ids that the list went through, each time as one string. */
    seenIds: () => steps(lists.map(({ value }) => idsOf(value)?.join(' '))),
  };
}

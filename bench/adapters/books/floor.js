// The least that gives listeners new arrays: a map of books, and reverse indexes from a book to its lists
// and from an author to the books. It knows its data's shape, and handles no race, error or disposal.

const isEqual = (held, incoming) =>
  held.title === incoming.title &&
  held.year === incoming.year &&
  held.rating === incoming.rating &&
  held.likes === incoming.likes &&
  held.isFavorite === incoming.isFavorite &&
  held.libraryId === incoming.libraryId &&
  held.cover === incoming.cover &&
  held.author.name === incoming.author.name &&
  (incoming.summary === undefined || held.summary === incoming.summary);

export function open({ server, screen, listCount, detailIds }) {
  const books = new Map();
  const authors = new Map();
  const lists = [];

  function publish(list, rows) {
    lists[list] = rows;
    screen.showList(list, rows);
  }

  function change(entry, fields) {
    const previous = entry.book;
    entry.book = { ...previous, ...fields };
    for (const place of entry.places) {
      const rows = lists[place.list].slice();
      // A move shifts the rows after it, and their places are put right only when needed.
      if (rows[place.row] !== previous) place.row = rows.indexOf(previous);
      rows[place.row] = entry.book;
      publish(place.list, rows);
    }
    if (entry.hasDetails) screen.showDetails(previous.id, entry.book);
  }

  function put(book, place) {
    let entry = books.get(book.id);
    if (entry) {
      if (!isEqual(entry.book, book)) change(entry, book);
      return entry;
    }
    if (!authors.has(book.author.id)) authors.set(book.author.id, { author: book.author, entries: [] });
    const { author, entries } = authors.get(book.author.id);
    book.author = author;
    entry = { book, places: place ? [place] : [], hasDetails: false };
    books.set(book.id, entry);
    entries.push(entry);
    return entry;
  }

  async function loadList(list) {
    const { items } = await server.list(list);
    const rows = items.map((book, row) => put(book, { list, row }).book);
    const held = lists[list];
    if (held?.length !== rows.length || rows.some((book, row) => book !== held[row])) publish(list, rows);
  }

  async function loadDetails(id) {
    const entry = put(await server.details(id));
    entry.hasDetails = true;
    screen.showDetails(id, entry.book);
  }

  for (let list = 0; list < listCount; list++) loadList(list);
  detailIds.forEach(loadDetails);

  return {
    setLikes: (id, likes) => change(books.get(id), { likes }),
    renameAuthor(id, name) {
      const held = authors.get(id);
      const fields = { author: (held.author = { ...held.author, name }) };
      for (const entry of held.entries) change(entry, fields);
    },
    moveBook(id, libraryId) {
      const entry = books.get(id);
      const from = entry.book.libraryId;
      publish(from, lists[from].toSpliced(lists[from].indexOf(entry.book), 1));
      entry.book = { ...entry.book, libraryId };
      entry.places = [{ list: libraryId, row: 0 }];
      publish(libraryId, [entry.book, ...lists[libraryId]]);
    },
    reloadList: loadList,
    async likeOptimistically(id, likes, send) {
      change(books.get(id), { likes });
      put(await send());
    },
    close: () => books.clear(),
  };
}

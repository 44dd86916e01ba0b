export const pageSize = 50;
export const libraryCount = 1000;
export const booksPerAuthor = 10;

const words = (
  'river winter garden shadow letter island silver stranger harvest lantern ' +
  'mountain daughter empire promise thunder orchard voyage mirror country morning'
).split(' ');

/** A generator for one record, so that any record can be made again and none has to be kept. */
export function randomFor(seed, key) {
  let state = Math.imul(seed, 0x85ebca6b) ^ Math.imul(key, 0xc2b2ae35);
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    // One whole number held as a float would make V8 box that field in every parsed book, as no real response does.
    return (((mixed ^ (mixed >>> 15)) >>> 0) % limit) | 0;
  };
}

function phrase(random, length) {
  let text = words[random(words.length)];
  for (let count = 1; count < length; count++) text += ` ${words[random(words.length)]}`;
  return text;
}

export const range = (length, at = (index) => index) => Array.from({ length }, (_, index) => at(index));

/**
 * The truth that the libraries are checked against: generated books, and the edits made since. It runs
 * between timed operations and avoids object spread, which there adds about a microsecond to each of them.
 */
export function createCatalogue(size, seed) {
  const authorCount = size / booksPerAuthor;
  const edits = new Map();
  const names = new Map();

  function book(id) {
    const random = randomFor(seed, id);
    // An author's books lie a tenth of the catalogue apart, so each is on a page of its own.
    const authorId = ((id - 1) % authorCount) + 1;
    const generated = {
      id,
      title: phrase(random, 4),
      year: 1900 + random(125),
      rating: 1 + random(400) / 100,
      likes: random(1000),
      isFavorite: random(10) === 0,
      libraryId: (id - 1) % libraryCount,
      cover: `/covers/${random(2 ** 31).toString(36)}/${id}.jpg`,
      author: { id: authorId, name: names.get(authorId) ?? phrase(randomFor(seed, -authorId), 2) },
    };
    return Object.assign(generated, edits.get(id));
  }

  return {
    book,
    details: (id) => Object.assign(book(id), { summary: phrase(randomFor(seed, size + id), 30) }),
    booksOf: (authorId) => range(booksPerAuthor, (index) => authorId + index * authorCount),
    edit: (id, fields) => void edits.set(id, Object.assign(edits.get(id) ?? {}, fields)),
    rename: (authorId, name) => void names.set(authorId, name),
  };
}

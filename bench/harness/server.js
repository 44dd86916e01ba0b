/** Fresh objects and flat strings, as `response.json()` gives them. */
export const parsed = (value) => JSON.parse(JSON.stringify(value));

/**
 * Answers at once with responses that were made before the clock started. Each is handed over once
 * and forgotten, so the heap holds only what the library keeps, and an unplanned request fails.
 */
export function createServer() {
  const lists = new Map();
  const details = new Map();

  async function take(responses, key) {
    const response = responses.get(key);
    if (!responses.delete(key)) throw new Error(`An unplanned request for ${key}.`);
    return response;
  }

  return {
    prepareList: (index, items) => void lists.set(index, parsed({ items, total: items.length })),
    prepareDetails: (book) => void details.set(book.id, parsed(book)),
    unrequested: () => lists.size + details.size,
    list: (index) => take(lists, index),
    details: (id) => take(details, id),
  };
}

// The arrays alone: each page makes a new one of all the rows so far. Nothing is normalised.

export async function openFeed({ fetchPage, show }) {
  let rows = [];
  let cursor = 0;

  async function loadNext() {
    const { items, next } = await fetchPage(cursor);
    cursor = next;
    rows = rows.concat(items);
    show(rows);
  }

  await loadNext();
  return { loadNext, close: () => void (rows = []) };
}

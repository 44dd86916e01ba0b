/**
 * What the listeners were last given: an array for each list and an object for each detail, as a
 * render needs them. The checks look here and never ask the library.
 */
export function createScreen() {
  const lists = new Map();
  const details = new Map();
  let waiting;

  function wake() {
    if (!waiting?.isDone()) return;
    waiting.resolve();
    waiting = undefined;
  }

  return {
    lists,
    details,
    showList(index, rows) {
      if (rows === undefined) return;
      lists.set(index, rows);
      wake();
    },
    showDetails(id, book) {
      if (book === undefined) return;
      details.set(id, book);
      wake();
    },
    /** A promise for the delivery that makes `isDone` true, or nothing if it is true already. */
    until: (isDone) => (isDone() ? undefined : new Promise((resolve) => (waiting = { isDone, resolve }))),
  };
}

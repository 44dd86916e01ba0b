// The promises and the arrays alone: `Promise.all` over what has been fetched.

export function openParts({ indexes, fetchPart }) {
  let parts;
  let showAll;
  return {
    listenToEach(show) {
      for (const index of indexes) fetchPart(index).then((value) => show(index, value));
    },
    listenToAll(show) {
      showAll = show;
      parts = indexes.map(fetchPart);
      Promise.all(parts).then(showAll);
    },
    reload(index) {
      parts[index] = fetchPart(index);
      Promise.all(parts).then(showAll);
    },
    close: () => void (parts = undefined),
  };
}

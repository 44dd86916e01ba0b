import { asyncProvider, createContainer, family } from 'headwaters';

export function openParts({ indexes, fetchPart }) {
  const part = family((index) => asyncProvider(() => fetchPart(index)));
  const whole = asyncProvider((ref) => Promise.all(indexes.map((index) => ref.watch(part(index).future))));
  const container = createContainer();
  return {
    listenToEach(show) {
      for (const index of indexes) container.listen(part(index), ({ value }) => show(index, value));
    },
    listenToAll: (show) => void container.listen(whole, ({ value }) => show(value)),
    reload: (index) => container.invalidate(part(index)),
    close: () => container.dispose(),
  };
}

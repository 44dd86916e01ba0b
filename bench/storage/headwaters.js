import { asyncProvider, createContainer, family, group } from 'headwaters';
import { indexedDbStorage, persist } from 'headwaters/persist';

/** `load` gives a page's books. */
export function open(load, onError) {
  const authors = group('authors');
  const books = group('books', { relations: { author: authors } });
  const page = family((index) => asyncProvider(() => load(index), { restorable: true, group: books }), {
    name: 'page',
  });
  const container = createContainer({ onError });
  const { restored, flush, stop } = persist(container, { storage: indexedDbStorage() });
  return {
    restored,
    show: (index) => container.listen(page(index), () => {}).read().value,
    change: (_index, id, fields) => books.update(container, id, fields),
    save: flush,
    stop,
  };
}

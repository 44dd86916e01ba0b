import type { Container, Id, paginatedProvider } from 'headwaters';
import { record, steps } from '../mutations/harness.js';

/** The whole numbers from `first` to `last`, both included. */
export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Listens to a list, and waits for its first page. */
export async function watchList<T, Cursor>(
  container: Container,
  list: ReturnType<typeof paginatedProvider<T, Cursor>>,
) {
  await container.read(list.future);
  const states = record(container, list);
  const notifier = container.read(list.notifier);
  const pages = () => container.read(list).value!;
  const idsIn = (items: readonly T[] = []) => items.map((row) => (row as { id: Id }).id);

  async function scroll(more: 'hasNext' | 'hasPrevious', load: () => Promise<void>) {
    for (let count = 0; pages()[more]; count++) {
      if (count > 100) throw new Error('The list has no end.');
      await load();
      if (pages().pageError) throw pages().pageError;
    }
  }
  return {
    container,
    list,
    states,
    notifier,
    pages,
    ids: () => idsIn(pages().items),
    /** The ids that the list went through. */
    seenIds: () => steps(states.map(({ value }) => idsIn(value?.items))),
    seenTotals: () => steps(states.map(({ value }) => value?.total)),
    refresh: () => container.refresh(list.future),
    toEnd: () => scroll('hasNext', () => notifier.loadNext()),
    toStart: () => scroll('hasPrevious', () => notifier.loadPrevious()),
    async loadNext(count = 1) {
      for (let page = 0; page < count; page++) await notifier.loadNext();
    },
  };
}

import { createContainer, group, paginatedProvider } from 'headwaters';

const authors = group('authors');
const books = group('books', { relations: { author: authors } });

export async function openFeed({ fetchPage, maxPages, show }) {
  const feed = paginatedProvider((_, cursor) => fetchPage(cursor), {
    initialCursor: 0,
    maxPages,
    group: books,
  });
  const container = createContainer();
  container.listen(feed, ({ value }) => show(value?.items));
  await container.read(feed.future);
  return { loadNext: () => container.read(feed.notifier).loadNext(), close: () => container.dispose() };
}

import {
  asyncProvider,
  paginatedProvider,
  type Binding,
  type Container,
  type Page,
  type PaginatedOptions,
} from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { expect, vi } from 'vitest';
import { strictContainer } from '../mutations/harness.js';
import { watchList } from '../pagination/watch.js';

export type Bindings = Binding<never> | readonly Binding<never>[];

let count = 0;

/** A listened provider that has loaded `sent`, and loads whatever `reload` is given. */
export async function show<T>(container: Container, group: Bindings, sent: T) {
  const fetch = vi.fn(async (): Promise<any> => sent);
  const provider = asyncProvider(fetch, {
    name: `screen ${++count}`,
    staleTime: Infinity,
    group: group as never,
  });
  container.listen(provider, () => {});
  await container.read(provider.future);
  return {
    provider,
    get value() {
      return container.read(provider).value;
    },
    async reload(next: unknown) {
      fetch.mockResolvedValue(next);
      await container.refresh(provider.future);
    },
    /** The provider in a new container, which has only a snapshot of this one. */
    hydrated() {
      const browser = hydratedFrom(container);
      fetch.mockReturnValueOnce(new Promise(() => {}));
      const subscription = browser.listen(provider, () => {});
      fetch.mockReset();
      return { browser, read: () => subscription.read().value };
    },
  };
}

export function hydratedFrom(server: Container): Container {
  const browser = strictContainer();
  hydrate(browser, dehydrate(server));
  return browser;
}

export type ListOptions = Omit<PaginatedOptions<any>, 'group'> & { group?: Bindings; initialCursor?: number };

/** A listened list with its first page loaded. */
export async function showList(
  answer: (cursor: number) => Page<any, number> | Promise<Page<any, number>>,
  options: ListOptions,
  container = strictContainer(),
) {
  const fetchPage = vi.fn(async (_: unknown, cursor: number) => answer(cursor));
  const list = paginatedProvider<any, number>(fetchPage, {
    name: `list ${++count}`,
    staleTime: Infinity,
    initialCursor: 0,
    ...(options as PaginatedOptions<any>),
  });
  const watch = async (target: Container) => {
    const watched = await watchList(target, list);
    return { ...watched, items: () => watched.pages().items };
  };
  return {
    ...(await watch(container)),
    fetchPage,
    cursors: () => fetchPage.mock.calls.map(([, cursor]) => cursor),
    /** The list in a new container, which has only a snapshot of this one. */
    async hydrated() {
      const requests = fetchPage.mock.calls.length;
      const copy = await watch(hydratedFrom(container));
      expect(fetchPage).toHaveBeenCalledTimes(requests);
      return copy;
    },
  };
}

/** Serves these pages, whose cursors count them or, by offset, their rows. */
export function showPages(
  pages: readonly (readonly unknown[])[],
  options: ListOptions,
  container?: Container,
) {
  const cursors = pages.map((_, index) =>
    options.paging === 'offset' ? pages.slice(0, index).flat().length : index,
  );
  const answer = (cursor: number) => {
    const index = cursors.indexOf(cursor);
    return { items: pages[index]!, next: cursors[index + 1] };
  };
  return showList(answer, options, container);
}

/** Serves an array, which the test may go on changing. */
export function slices(rows: readonly unknown[], size: number, paging: ListOptions['paging'] = 'offset') {
  const step = paging === 'page' ? size : 1;
  return (cursor: number): Page<any, number> => {
    const start = cursor * step;
    return {
      items: rows.slice(start, start + size),
      next: start + size < rows.length ? (start + size) / step : null,
      previous: start ? Math.max(start - size, 0) / step : null,
      total: rows.length,
    };
  };
}

export const PAGINGS = ['cursor', 'offset', 'page'] as const;

// What must hold for a response, however it is loaded.
import { deepStrictEqual } from 'node:assert';
import { asyncProvider, createContainer, paginatedProvider, type Container } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { checkShows, isObject } from './compare.js';
import type { Json, List, Model, Paging } from './model.js';

/** One way of loading some data. */
interface Screen {
  /** Listens to the provider, and gives the function that reads what it shows. */
  open(container: Container): () => Json;
  load(container: Container): Promise<void>;
  readonly requests: number;
}

export interface Counts {
  readonly values: number;
  readonly entities: number;
  readonly places: number;
}

// Otherwise a hydrated provider would fetch again, and hide what the snapshot lacks.
const OPTIONS = { name: 'response', staleTime: Infinity, retry: false } as const;

export function plainScreen({ group }: Model, response: Json): Screen {
  let requests = 0;
  const provider = asyncProvider<Json>(async () => (requests++, structuredClone(response)), {
    ...OPTIONS,
    group,
  });
  return {
    open(container) {
      const subscription = container.listen(provider, () => {});
      return () => subscription.read().value;
    },
    load: (container) => container.read(provider.future),
    get requests() {
      return requests;
    },
  };
}

export function pagedScreen(
  { group, rowKey }: List,
  rows: readonly Json[],
  paging: Paging,
  size: number,
): Screen {
  let requests = 0;
  const step = paging === 'page' ? size : 1;
  const provider = paginatedProvider<Json, number>(
    async (_ref, cursor) => {
      requests++;
      const end = cursor * step + size;
      const items = structuredClone(rows.slice(cursor * step, end));
      return { items, next: end < rows.length ? end / step : null, total: rows.length };
    },
    { ...OPTIONS, group, rowKey, paging, initialCursor: 0 },
  );
  return {
    open(container) {
      const subscription = container.listen(provider, () => {});
      return () => subscription.read().value?.items;
    },
    async load(container) {
      await container.read(provider.future);
      for (let pages = 1; container.read(provider).value!.hasNext; pages++) {
        if (pages > rows.length) throw new Error('The list has no end.');
        await container.read(provider.notifier).loadNext();
        const { pageError } = container.read(provider).value!;
        if (pageError) throw pageError;
      }
    },
    get requests() {
      return requests;
    },
  };
}

/** Gives each entity a field of its own, once. Returns the data with that field at each of its places. */
function markEntities(container: Container, { identify }: Model, sent: Json) {
  const marks = new Set<string>();
  let places = 0;
  const visit = (value: Json): Json => {
    if (!isObject(value)) return value;
    if (Array.isArray(value)) return value.map(visit);
    const copy = Object.fromEntries(Object.entries(value).map(([name, part]) => [name, visit(part)]));
    const [group, id] = identify(value) ?? [];
    if (!group) return copy;
    const mark = `${group.name} ${id}`;
    if (!marks.has(mark)) group.update(container, id!, { mark });
    marks.add(mark);
    places++;
    return { ...copy, mark };
  };
  return { expected: visit(sent), entities: marks.size, places };
}

/** Throws at the first thing that is wrong. */
export async function check(model: Model, sent: Json, screen: Screen): Promise<Counts> {
  const reported: unknown[] = [];
  const open = (): Container => createContainer({ onError: (error) => reported.push(error) });
  const [server, browser] = [open(), open()];
  try {
    const onServer = screen.open(server);
    await screen.load(server);
    const values = checkShows(onServer(), sent);
    const { requests } = screen;

    hydrate(browser, dehydrate(server));
    const inBrowser = screen.open(browser);
    deepStrictEqual(inBrowser(), onServer(), 'The snapshot shows another value.');

    const { expected, entities, places } = markEntities(server, model, sent);
    if (!entities) throw new Error('The model finds no entity.');
    checkShows(onServer(), expected, 'after updates, value');
    markEntities(browser, model, sent);
    deepStrictEqual(inBrowser(), onServer(), 'After updates, the snapshot shows another value.');

    if (screen.requests !== requests) throw new Error('An update or the snapshot led to a request.');
    if (reported.length) throw reported[0];
    return { values, entities, places };
  } finally {
    server.dispose();
    browser.dispose();
  }
}

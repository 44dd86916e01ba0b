// A server with a clock of its own, and the providers that both it and the browser use.
import { asyncProvider, createContainer, group, paginatedProvider, type AsyncProvider } from 'headwaters';
import { dehydrate } from 'headwaters/persist';
import { vi } from 'vitest';
import { microtasks } from '../support/deferred.js';

export interface Row {
  id: number;
  title: string;
  /** Rises with each change on the server. */
  revision: number;
  isOpen: boolean;
}

export const HOUR = 3_600_000;
export const skews = [
  { clock: 'right', skew: 0 },
  { clock: 'an hour ahead', skew: HOUR },
  { clock: 'an hour behind', skew: -HOUR },
];

export const titlesOf = (rows: readonly Row[] | undefined) => rows?.map(({ title }) => title).join(' ');

export function library({ skew = 0, hasVersions = false, staleTime = Infinity } = {}) {
  const table = new Map<number, Row>();
  let revision = 0;
  /** The browser's requests. */
  const requests: string[] = [];
  const held: (() => void)[] = [];
  const state = { isOnServer: false, isSlow: false };
  const all = () => [...table.values()].sort((a, b) => a.id - b.id).map((row) => ({ ...row }));

  async function request<T>(name: string, answer: T) {
    if (state.isOnServer) return answer;
    requests.push(name);
    if (state.isSlow) await new Promise<void>((resolve) => held.push(resolve));
    return answer;
  }

  function save(id: number, title: string, isOpen = true) {
    table.set(id, { id, title, isOpen, revision: ++revision });
    return { ...table.get(id)! };
  }
  save(1, 'a');
  save(2, 'b');

  const rows = group<Row>('rows', hasVersions ? { version: (row) => row.revision } : {});
  const isOpen = (row: Row) => row.isOpen;
  return {
    table,
    rows,
    requests,
    all,
    save,
    list: asyncProvider(() => request('list', all()), { name: 'list', group: rows, staleTime }),
    openOnes: asyncProvider(() => request('open', all().filter(isOpen)), {
      name: 'open',
      group: rows.where(isOpen, { insert: (a, b) => a.id - b.id }),
    }),
    pages: paginatedProvider(
      (_, from) =>
        request(`page ${from}`, {
          items: all().slice(from, from + 2),
          next: from + 2 < table.size ? from + 2 : null,
        }),
      { name: 'pages', group: rows, initialCursor: 0 },
    ),
    detail: rows.byId((_, id: number) => request(`row ${id}`, table.get(id) && { ...table.get(id)! }), {
      name: 'detail',
    }),
    plain: asyncProvider(() => request('plain', titlesOf(all())), { name: 'plain' }),

    /** From now on the browser's answers wait for `answer`. */
    slowDown: () => void (state.isSlow = true),
    async answer() {
      held.shift()?.();
      await microtasks();
    },

    /** One request to the server, which takes a millisecond. */
    async render(...providers: AsyncProvider<any>[]) {
      await microtasks();
      const server = createContainer();
      state.isOnServer = true;
      vi.setSystemTime(Date.now() + skew);
      await Promise.all(providers.map((each) => server.read(each.future)));
      const snapshot = dehydrate(server, { only: providers });
      vi.setSystemTime(Date.now() - skew);
      state.isOnServer = false;
      server.dispose();
      await vi.advanceTimersByTimeAsync(1);
      return snapshot;
    },
  };
}

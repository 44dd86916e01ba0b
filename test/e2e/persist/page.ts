// The app that the tests drive. Its loads never answer unless a test gives them rows.
import { asyncProvider, createContainer, family, group, stateProvider } from 'headwaters';
import { indexedDbStorage, persist, syncTabs } from 'headwaters/persist';
import { createStore, del, get, set } from 'idb-keyval';

export interface Book {
  id: number;
  title: string;
  edition: number;
}

export interface Setup {
  storage: 'indexedDB' | 'localStorage';
  version?: string;
  sharesResets?: boolean;
}

const state = <T>(name: string, initial: T) => stateProvider(() => initial, { name, restorable: true });

function start({ storage, version, sharesResets }: Setup) {
  const errors: string[] = [];
  const container = createContainer({ onError: (error) => errors.push(String(error)) });
  const books = group<Book>('books');
  const shelf = asyncProvider(() => new Promise<Book[]>(() => {}), {
    name: 'shelf',
    restorable: true,
    group: books,
  });
  const search = family(
    (_page: number) => asyncProvider(() => new Promise<string>(() => {}), { restorable: true }),
    { name: 'search' },
  );
  const edition = state('edition', 0);
  if (sharesResets) syncTabs(container, [books], { reset: true });
  return {
    ...persist(container, { storage: storage === 'indexedDB' ? indexedDbStorage() : localStorage, version }),
    container,
    errors,
    books,
    edition,
    search,
    theme: state('theme', 'light'),
    width: state('width', 100),
    settings: state<{ text: string } | undefined>('settings', undefined),
    rows: () => container.listen(shelf, () => {}).read().value,
    /** Changes every book and a state in one batch. */
    publish(number: number, count: number) {
      const rows = Array.from({ length: count }, (_, id) => ({
        id,
        title: `Private ${id}`,
        edition: number,
      }));
      container.batch(() => {
        container.listen(shelf, () => {});
        container.set(shelf, rows);
        container.set(edition, number);
      });
    },
  };
}

/** The storage as the first release used it: one text, on a connection that never gives way. */
function firstRelease() {
  const store = createStore('headwaters', 'snapshots');
  return {
    read: () => get<string>('headwaters', store),
    save: (text: string) => set('headwaters', text, store),
    reset: () => Promise.all(['headwaters', 'headwaters.unreadable'].map((key) => del(key, store))),
  };
}

const globals = { start, firstRelease };
Object.assign(window, globals);

declare global {
  interface Window {
    app: ReturnType<typeof start>;
    old: ReturnType<typeof firstRelease>;
    start: typeof start;
    firstRelease: typeof firstRelease;
  }
}

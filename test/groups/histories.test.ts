import fc from 'fast-check';
import type { Container } from 'headwaters';
import { expect, it } from 'vitest';
import { NaiveStore, idOf, type Data, type Kind } from './naive-store.js';
import { authors, books, codeOf, loading, open, tick } from './support.js';

const IDS = [0, 1, 2];
const groups = { books, authors };
const SLOTS = ['list', 'list', 'favourites', 'detail', 'detail'] as const;
/** The one of them that is bound with `whole()`. */
const WHOLE = 4;
/** Every plain list is sent between these. */
const NO_BOOKS = [null, { id: null, title: 'Advert' }];

const id = fc.constantFrom(...IDS);
const small = fc.nat(2);
const author = fc.record(
  { id, name: small, country: small },
  { requiredKeys: ['id'], noNullPrototype: true },
);
const row = fc.record(
  {
    id,
    isFavorite: fc.boolean(),
    title: small,
    summary: fc.option(small),
    author: fc.oneof(author, author, id),
  },
  { requiredKeys: ['id', 'isFavorite'], noNullPrototype: true },
);
const change = fc.record(
  { isFavorite: fc.boolean(), title: fc.option(small, { nil: undefined }) },
  { requiredKeys: [] },
);
const slot = fc.nat(SLOTS.length - 1);

const step = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(fc.constant('start'), slot) },
  {
    weight: 6,
    arbitrary: fc.tuple(
      fc.constant('land'),
      slot,
      fc.uniqueArray(row, { selector: (each) => each.id, minLength: 1, maxLength: 3 }),
    ),
  },
  { weight: 1, arbitrary: fc.tuple(fc.constant('fail'), slot) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('dispose'), slot) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('put'), row) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('update'), id, change) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('rename'), id, small) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('remove'), id) },
);
type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

/** A provider, and what the rules say that it has. */
interface Screen {
  kind: (typeof SLOTS)[number];
  view: ReturnType<typeof loading<unknown>>;
  rows?: number[];
  load?: { age: number; flipped: Set<number>; removed: Set<number> };
}

class History {
  readonly model = new NaiveStore();
  readonly screens = new Map<number, Screen>();

  constructor(readonly container: Container) {}

  async take(next: Step) {
    const { container, model } = this;
    const before = IDS.map((each) => model.get('books', each));
    let landed: Screen | undefined;
    if (next[0] === 'start') this.start(next[1]);
    else if (next[0] === 'land') landed = await this.land(next[1], next[2]);
    else if (next[0] === 'fail') {
      const screen = this.screens.get(next[1]);
      await screen?.view.fail('Offline');
      delete screen?.load;
    } else if (next[0] === 'dispose') {
      this.screens.get(next[1])?.view.subscription.unsubscribe();
      this.screens.delete(next[1]);
    } else if (next[0] === 'put') {
      books.put(container, next[1] as never);
      model.merge('books', next[1], ++model.clock);
    } else if (next[0] === 'update') {
      books.update(container, next[1], next[2] as never);
      model.update('books', next[1], next[2]);
    } else if (next[0] === 'rename') {
      authors.update(container, next[1], { name: next[2] } as never);
      model.update('authors', next[1], { name: next[2] });
    } else {
      books.remove(container, next[1]);
      model.removeBook(next[1]);
      for (const { load } of this.screens.values()) load?.removed.add(next[1]);
    }
    this.moveRows(before, landed);
    const asLoaded = IDS.map((each) => model.get('books', each));
    model.applyWaiting();
    this.moveRows(asLoaded, undefined);
    await tick();
    this.followFreeing();
    this.compare();
  }

  start(index: number) {
    const kind = SLOTS[index]!;
    const plain = index === WHOLE ? books.whole() : books;
    const binding = kind === 'favourites' ? books.where((book) => book.isFavorite === true) : plain;
    this.screens.get(index)?.view.refetch();
    const screen = this.screens.get(index) ?? { kind, view: loading<unknown>(this.container, binding) };
    this.screens.set(index, {
      ...screen,
      load: { age: ++this.model.clock, flipped: new Set(), removed: new Set() },
    });
  }

  async land(index: number, given: Data[]) {
    const screen = this.screens.get(index);
    if (!screen?.load) return;
    const { kind, view, load } = screen;
    const rows =
      kind === 'detail' ? given.slice(0, 1) : given.filter((each) => kind === 'list' || each.isFavorite);
    await view.answer(
      kind === 'detail' ? rows[0] : kind === 'list' ? [NO_BOOKS[0], ...rows, NO_BOOKS[1]] : rows,
    );
    for (const each of rows) this.model.merge('books', each, load.age, index === WHOLE);
    screen.rows = rows.map((each) => each.id);
    if (kind === 'favourites') {
      // A book that was removed and has come back by another load may count as news or not.
      const shown = (view.value as Data[]).map((each) => each.id);
      const joined = [...load.flipped].filter((each) => !load.removed.has(each));
      const returned = [...load.removed].filter((each) => shown.includes(each));
      screen.rows = [...new Set([...screen.rows, ...joined, ...returned])].filter(
        (each) => this.model.get('books', each)?.isFavorite,
      );
    }
    delete screen.load;
    return screen;
  }

  moveRows(before: (Data | undefined)[], landed: Screen | undefined) {
    for (const screen of this.screens.values()) {
      if (screen.kind === 'detail') continue;
      for (const each of IDS) {
        const now = this.model.get('books', each);
        const isSighting = landed && !before[each];
        const hasFlipped =
          screen.kind === 'favourites' &&
          screen !== landed &&
          !isSighting &&
          !before[each]?.isFavorite !== !now?.isFavorite;
        if (hasFlipped) screen.load?.flipped.add(each);
        if (!now || hasFlipped) screen.rows &&= screen.rows.filter((other) => other !== each);
        if (hasFlipped && now?.isFavorite) screen.rows?.push(each);
      }
    }
  }

  /** The group may keep an entity longer than it must while loads are open, so the model forgets when it does. */
  followFreeing() {
    const { model, container } = this;
    const screens = [...this.screens.values()];
    const oldestLoad = Math.min(...screens.map(({ load }) => load?.age ?? Infinity));
    const isShown = (kind: Kind, each: number) =>
      kind === 'books'
        ? screens.some(({ rows }) => rows?.includes(each))
        : IDS.some((other) => idOf(model.get('books', other)?.author) === each);
    for (const kind of ['books', 'authors'] as const) {
      for (const [each, { isPresent }] of model.entries[kind]) {
        if (!isPresent || isShown(kind, each) || model.isNewerThan(kind, each, oldestLoad)) continue;
        if (oldestLoad < Infinity && groups[kind].get(container, each)) continue;
        model.entries[kind].delete(each);
        if (kind === 'books') for (const { load } of screens) load?.flipped.delete(each);
      }
    }
  }

  compare() {
    const { model, container } = this;
    for (const kind of ['books', 'authors'] as const) {
      expect(IDS.map((each) => groups[kind].get(container, each))).toEqual(
        IDS.map((each) => model.get(kind, each)),
      );
    }
    for (const { kind, view, rows, load } of this.screens.values()) {
      const { value, error, isLoading } = view.state;
      const shown = [value ?? []].flat() as Data[];
      if (kind === 'list' && value) expect([shown.shift(), shown.pop()]).toEqual(NO_BOOKS);
      const expected = (rows ?? []).filter((each) => model.get('books', each));
      const actual = shown.map((each) => each.id);
      if (kind === 'favourites') expect(actual.sort()).toEqual(expected.sort());
      else expect(actual).toEqual(expected);
      for (const each of shown) expect(each).toBe(books.get(container, each.id));
      expect(isLoading).toBe(!!load);
      expect([undefined, 'Offline', 'entity-removed']).toContain(codeOf(error));
    }
  }
}

it('agrees with a naive store through random loads, writes, removals and disposals', async () => {
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 1, maxLength: 50, size: 'max' }),
    async (steps) => {
      const history = new History(open({ defaults: { keepAlive: false } }));
      for (const next of steps) await history.take(next);
      for (const index of SLOTS.keys()) await history.take(['dispose', index]);
      expect(
        [books, authors].flatMap((each) => history.container.read<readonly unknown[]>(each.all)),
      ).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

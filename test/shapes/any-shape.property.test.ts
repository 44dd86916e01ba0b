import fc from 'fast-check';
import { asyncProvider, type Container } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, strictContainer } from '../mutations/harness.js';
import { memoryStorage, visit } from '../persist/support.js';
import { PAGINGS, show, showList, slices } from './support.js';
import { Api, ROW_KINDS, asSent, copiesIn, groups, idOf } from './untidy-data.js';

const numRuns = process.env.MODE === 'soak' ? 500 : 40;

function forAny(check: (api: Api) => Promise<void>) {
  return fc.assert(
    fc.asyncProperty(fc.gen(), (draw) => check(new Api(draw))),
    { seed: 11, numRuns },
  );
}

/** Updates each entity, and expects every copy of it to follow. */
function expectLinked(container: Container, read: () => unknown) {
  const marks = (copies: any[]) => copies.map((copy) => `${copy.type} ${idOf(copy)}`);
  const copies = copiesIn(read());
  container.batch(() =>
    marks(copies).forEach((mark, index) =>
      groups[copies[index].type]!.update(container, idOf(copies[index]), { mark }),
    ),
  );
  expect(copiesIn(read()).map(({ mark }) => mark)).toEqual(marks(copies));
}

describe.each(Object.entries(ROW_KINDS))('rows that are %s', { timeout: numRuns * 2000 }, (_, kind) => {
  const rowsFrom = (api: Api) => api.several(7, (index) => kind.make(api, index));
  const inItems = kind.bind((path) => (path ? `items.${path}` : 'items'));

  it('all show in a provider that is loaded alone, and after a snapshot', () =>
    forAny(async (api) => {
      const sent = { items: rowsFrom(api) };
      const container = strictContainer();
      const screen = await show(container, inItems, sent);
      expect(asSent(screen.value, sent)).toStrictEqual(sent);

      const { browser, read } = screen.hydrated();
      expect(read()).toStrictEqual(screen.value);
      expectLinked(browser, read);
      expectLinked(container, () => screen.value);
    }));

  it('all show in pages, plain repeats aside, with a snapshot after any page', () =>
    forAny(async (api) => {
      const rows = rowsFrom(api);
      const names = rows.map(kind.nameOf);
      const expected = rows.filter(
        (_, index) => names[index] === undefined || names.indexOf(names[index]) === index,
      );
      // Where cursors count rows, nameless ones that repeat with the entities at a seam are plain repeats too.
      const mayAlign = kind.isNameless || (expected.length < rows.length && names.includes(undefined));
      const paging = mayAlign ? 'cursor' : api.pick(...PAGINGS);
      const options = { group: kind.bind((path = '') => path), rowKey: kind.rowKey, paging };
      const list = await showList(slices(rows, api.pick(1, 2, 3, 7), paging), options);
      await list.loadNext(api.pick(0, 1, 2));
      const copy = await list.hydrated();
      expect(copy.pages()).toStrictEqual(list.pages());

      for (const each of [list, copy]) {
        await each.toEnd();
        expect(asSent(each.items(), expected)).toStrictEqual(expected);
        await each.refresh();
        await each.toEnd();
        // A refresh takes a repeat of a page's last row for a shift, and puts the rows before it there.
        if (paging !== 'cursor' && expected.length < rows.length)
          expect(each.items()).toHaveLength(expected.length);
        else expect(asSent(each.items(), expected)).toStrictEqual(expected);
        expectLinked(each.container, each.items);
      }
    }));

  it('are as they were after an equal answer, and after a rollback', () =>
    forAny(async (api) => {
      const sent = { items: rowsFrom(api) };
      const container = strictContainer();
      const screen = await show(container, inItems, sent);
      const before = screen.value;
      await screen.reload(structuredClone(sent));
      expect(screen.value).toStrictEqual(before);
      container.set(screen.provider, (value: any) => ({ items: [...value.items] }));
      expect(screen.value).toStrictEqual(before);

      const changed = copiesIn(sent).filter(() => api.pick(false, true));
      const run = begin(container, ({ optimistic }) => {
        for (const copy of changed) {
          if (api.pick(true, false)) groups[copy.type]!.remove(optimistic, idOf(copy));
          else if (groups[copy.type]!.get(container, idOf(copy)))
            groups[copy.type]!.update(optimistic, idOf(copy), (draft: any) => void (draft.name = 'Changed'));
        }
      });
      expect(screen.hydrated().read()).toStrictEqual(before);
      await run.fail();
      expect(screen.value).toStrictEqual(before);
    }));

  it('come back from storage', () =>
    forAny(async (api) => {
      const storage = memoryStorage();
      let answer: Promise<unknown> = Promise.resolve({ items: rowsFrom(api) });
      const saved = asyncProvider(() => answer, { name: 'saved', restorable: true, group: inItems as never });
      const first = visit(storage);
      first.open(saved);
      const shown = await first.container.read(saved.future);
      await first.flush();
      first.stop();

      answer = new Promise(() => {});
      const second = visit(storage);
      await second.restored;
      expect(second.open(saved).value).toStrictEqual(shown);
      expectLinked(second.container, () => second.container.read(saved).value);
      second.stop();
      expect([...first.errors, ...second.errors]).toEqual([]);
    }));

  it('show the same in a snapshot after removals', () =>
    forAny(async (api) => {
      const sent = { items: rowsFrom(api) };
      const container = strictContainer();
      const screen = await show(container, inItems, sent);
      for (const copy of copiesIn(sent))
        if (api.pick(false, false, true)) groups[copy.type]!.remove(container, idOf(copy));
      expect(screen.hydrated().read()).toStrictEqual(screen.value);
    }));
});

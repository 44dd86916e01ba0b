import { readFileSync } from 'node:fs';
import { family } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { VERSION, bo, defineApp, dune, values } from '../format-1.js';
import { defineAdditions, defineShapes } from '../format-2.js';
import { KEY, book, books, memoryStorage, never, remote } from '../support.js';
import { later, recordProfile, setting, textProfile, type Tab } from './storages.js';

const read = (name: string) => readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), 'utf8');
const options = { version: VERSION };
const { settings, fetched, library } = defineApp(never, never);
const theme = setting('theme', 'light');

function expectEveryValue({ open }: Tab) {
  const shown = Object.entries(fetched).map(([name, each]) => [name, open(each).value]);
  expect({ ...Object.fromEntries(shown), settings: open(settings) }).toEqual(values);
  expect(open(fetched.detail).value.author).toEqual(bo);
  expect(open(library).value).toMatchObject({
    items: [dune, { id: 12 }, { id: 14 }, { id: 15 }],
    total: 8,
    hasNext: true,
  });
}

async function withRecords(entries: [IDBValidKey, string][]) {
  const profile = recordProfile();
  await profile.write(entries);
  return profile;
}

it.each([
  ['format 2', () => withRecords(JSON.parse(read('format-2')))],
  ['format 1 with an epoch', () => textProfile(memoryStorage(read('format-1-with-epoch')))],
])('opens %s whole, before and after another save', async (_, newProfile) => {
  const profile = await newProfile();
  const more = defineAdditions(never);
  for (let visits = 0; visits < 2; visits++) {
    await profile.visit((tab) => {
      expectEveryValue(tab);
      expect([more.theme, more.forgotten, more.long].map(tab.open)).toEqual([
        'blue',
        'initial',
        more.longValue,
      ]);
      expect(tab.open(more.open).value).toEqual([
        { id: 'c', done: false },
        { id: 'b', done: false, note: 'Soon' },
      ]);
    }, options);
  }
});

it.each([
  ['format 2', () => withRecords(JSON.parse(read('format-2-shapes')))],
  ['format 1', () => textProfile(memoryStorage(read('format-1-shapes')))],
])('opens mixed lists, bare ids and objects without an id in %s', async (_, newProfile) => {
  const profile = await newProfile();
  const { feed, tags, shown } = defineShapes(never);
  await profile.visit(({ container }) => tags.put(container, { id: 5 }, { replaces: 1 }));
  const [post, ...others] = shown;
  expect(await profile.visit(({ open }) => open(feed).value)).toEqual([
    { ...post, tagIds: [5, '4'] },
    ...others,
  ]);
});

describe('format 2 with packs', () => {
  const note = family((_id: number) => setting('note', ''));
  const ids = Array.from({ length: 200 }, (_, id) => id);
  const expected = ids.map((id) => `${id < 10 ? 'changed' : 'note'} ${id}`);
  const records = (): [IDBValidKey, string][] => JSON.parse(read('format-2-packed'));

  it('opens whole, with the loose records in place of their packed copies', async () => {
    const profile = await withRecords(records());
    expect(await profile.visit(({ open }) => ids.map((id) => open(note(id))))).toEqual(expected);
  });

  it('loses only what a damaged pack had, and says so once', async () => {
    const profile = await withRecords(records());
    await profile.write([[records().find(([, value]) => Array.isArray(value))![0], 'damaged']]);
    const { open, codes, flush } = await profile.tab();
    const shown = ids.map((id) => open(note(id)));
    await flush();
    expect(codes()).toEqual(['bad-snapshot']);
    expect(shown.filter((text, id) => text && text !== expected[id])).toEqual([]);
    expect(shown.filter(Boolean).length).toBeGreaterThan(170);
    expect(await profile.visit((next) => ids.map((id) => next.open(note(id))))).toEqual(shown);
  });
});

it("opens a text in which the first release wrote the id 'NaN'", async () => {
  const profile = textProfile(memoryStorage(read('format-1-nan')));
  const list = remote('list', { group: books });
  expect(await profile.visit(({ open }) => open(list.provider).value)).toEqual([book('NaN'), book(1)]);
});

describe('format 1 in IndexedDB', () => {
  const text = read('format-1');
  const released = () => withRecords([[KEY, text]]);

  it('opens whole, and again once it has become records', async () => {
    const profile = await released();
    const first = await profile.tab(options);
    expect(await profile.connect().getItem(KEY)).toBe(text);
    await first.flush();
    expect(await profile.connect().getItem(KEY)).toBeUndefined();
    expectEveryValue(first);
    await profile.visit(expectEveryValue, options);
  });

  it('stays as it is wherever the migration breaks off', async () => {
    const { put } = IDBObjectStore.prototype;
    for (let failing = 1, isDone = false; !isDone; failing++) {
      const profile = await released();
      const { flush, stop, errors } = await profile.tab(options);
      let calls = 0;
      const spy = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (
        this: IDBObjectStore,
        ...args
      ) {
        if (++calls >= failing) throw new Error('crash');
        return put.apply(this, args);
      });
      await flush();
      stop();
      spy.mockRestore();
      isDone = !errors.length;
      if (isDone) expect(failing).toBeGreaterThan(20);
      else expect(await profile.records()).toEqual([[KEY, text]]);
    }
  });

  it('takes in what a tab of that release saves later, unless it is the older', async () => {
    const profile = await released();
    later(1000);
    await profile.visit(
      ({ container }) => (container.set(theme, 'dark'), container.set(settings, 'changed')),
      options,
    );
    await profile.write([[KEY, text]]);
    const shown = () => profile.visit(({ open }) => [open(theme), open(settings)], options);
    expect(await shown()).toEqual(['dark', 'changed']);

    later(1000);
    const other = textProfile();
    await other.visit(({ container }) => container.set(settings, 'later'), options);
    await profile.write([[KEY, await other.text()]]);
    expect(await shown()).toEqual(['dark', 'later']);
  });

  it('does not come back from such a tab after a reset', async () => {
    const profile = await released();
    await profile.visit(({ container }) => container.reset(), options);
    await profile.write([[KEY, text]]);
    expect(await profile.visit(({ open }) => open(settings), options)).toBeUndefined();
    expect(await profile.text()).not.toContain('Dune');
  });

  it('is erased, records and all, by a reset in such a tab', async () => {
    const profile = await released();
    await profile.visit(() => {}, options);
    for (const key of [KEY, `${KEY}.unreadable`]) await profile.connect().removeItem(key);
    expect(await profile.visit(({ open }) => open(settings), options)).toBeUndefined();
    expect(await profile.text()).not.toContain('Dune');
  });

  it('is set aside if it cannot be read', async () => {
    const profile = await withRecords([[KEY, text.slice(0, -9)]]);
    const { container, codes, flush } = await profile.tab(options);
    container.set(theme, 'dark');
    await flush();
    expect([codes(), await profile.connect().getItem(`${KEY}.unreadable`)]).toEqual([
      ['bad-snapshot'],
      text.slice(0, -9),
    ]);
    expect(await profile.visit(({ open }) => open(theme), options)).toBe('dark');
  });
});

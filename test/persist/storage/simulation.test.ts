// @vitest-environment happy-dom
import fc from 'fast-check';
import { asyncProvider, family } from 'headwaters';
import { expect, it } from 'vitest';
import { authors, books, never, type Book } from '../support.js';
import { inEachStorage, recordProfile, setting, type Profile, type Tab } from './storages.js';

const note = family((_id: number) => setting('note', ''));
const list = family((_id: number) => asyncProvider(never<Book[]>, { restorable: true, group: books }), {
  name: 'list',
});

const range = (length: number) => Array.from({ length }, (_, index) => index);
const LISTS = range(3);
/** Far apart, so that they lie in different records. */
const bookId = fc.nat(7).map((index) => index * 50);
const step = fc.record({
  tab: fc.nat(2),
  action: fc.constantFrom('note', 'notes', 'forget note', 'list', 'forget list', 'like', 'rename', 'reopen'),
  id: fc.nat(2),
  rows: fc.uniqueArray(bookId, { maxLength: 4 }),
  end: fc.constantFrom('flush', 'flush', 'hide', 'interrupt'),
});
type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

/** Three tabs take turns. The storage must end with the last word on each note, list and field. */
async function simulate(profile: Profile, steps: readonly Step[], noteCount: number) {
  const notes = new Map<number, string>();
  const lists = new Map<number, number[]>();
  const likes = new Map<number, number>();
  const names = new Map<number, string>();
  const authorOf = (id: number) => id % 100;
  const tabs = [await profile.tab(), await profile.tab(), await profile.tab()];

  function act({ container, open, forget }: Tab, { action, id, rows }: Step, time: number) {
    const write = (id: number) => container.set(note(id), notes.set(id, `note ${time}`).get(id)!);
    const shown = ['like', 'rename'].includes(action) ? open(list(id)).value?.[0] : undefined;
    if (action === 'note') write(id);
    else if (action === 'notes')
      range(noteCount)
        .filter((each) => each % 3 !== id)
        .forEach(write);
    else if (action === 'forget note') void (notes.delete(id), forget(note(id)));
    else if (action === 'forget list') void (lists.delete(id), forget(list(id)));
    else if (action === 'list') {
      open(list(id));
      lists.set(id, rows);
      for (const row of rows) void (likes.set(row, time), names.set(authorOf(row), `name ${time}`));
      container.set(
        list(id),
        rows.map((row) => ({
          id: row,
          title: '',
          likes: time,
          author: { id: authorOf(row), name: `name ${time}` },
        })),
      );
    } else if (shown && action === 'like') {
      books.update(container, shown.id, { likes: time });
      likes.set(shown.id as number, time);
    } else if (shown) {
      authors.update(container, shown.author!.id, { name: `name ${time}` });
      names.set(shown.author!.id, `name ${time}`);
    }
  }

  for (const [time, each] of steps.entries()) {
    if (each.action === 'reopen') {
      tabs[each.tab]!.container.dispose();
      tabs[each.tab] = await profile.tab();
    }
    const tab = tabs[each.tab]!;
    act(tab, each, time);
    if (each.end === 'interrupt') void tab.flush();
    if (each.end !== 'flush') window.dispatchEvent(new Event('pagehide'));
    await tab.flush();
  }
  for (const { stop } of tabs) stop();

  const expectedRows = (id: number) =>
    lists.get(id)?.map((row) => ({
      id: row,
      title: '',
      likes: likes.get(row),
      author: { id: authorOf(row), name: names.get(authorOf(row)) },
    }));
  await profile.visit(async ({ container, open, forget }) => {
    expect(range(noteCount).map((id) => container.read(note(id)))).toEqual(
      range(noteCount).map((id) => notes.get(id) ?? ''),
    );
    expect(LISTS.map((id) => open(list(id)).value)).toEqual(LISTS.map(expectedRows));
    await Promise.all([forget(list), forget(note)]);
  });
  expect(await profile.text()).not.toMatch(/note \d|name \d|likes/);
  expect(tabs.flatMap(({ errors }) => errors)).toEqual([]);
}

inEachStorage((newProfile) => {
  it('ends with the last word of three tabs, and with nothing that was forgotten', async () => {
    const property = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 24 }), (steps) =>
      simulate(newProfile(), steps, 6),
    );
    await fc.assert(property, { seed: 1, numRuns: 15 });
  }, 120_000);
});

it('does so too with enough records to be packed', async () => {
  let packs = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 16 }), async (steps) => {
    const profile = recordProfile();
    await simulate(profile, steps, 300);
    packs += (await profile.records()).filter(([, value]) => Array.isArray(value)).length;
  });
  await fc.assert(property, { seed: 1, numRuns: 2 });
  expect(packs).toBeGreaterThan(0);
}, 120_000);

// `where` with the values of fields in place of a function.
import fc from 'fast-check';
import { asyncProvider, group } from 'headwaters';
import { expect, it, vi } from 'vitest';
import { codeThrownBy, ids, loading } from '../groups/support.js';
import { begin, strictContainer } from '../mutations/harness.js';
import { show, showList, slices } from './support.js';

const folders = group<any>('folders');
const notes = group<any>('notes', { relations: { folder: folders } });

it.each<[unknown, unknown, boolean]>([
  [1, 1, true],
  [1, '1', false],
  [0, -0, true],
  [0, false, false],
  ['', null, false],
  [null, null, true],
  [null, undefined, false],
  [undefined, undefined, true],
  [1n, 1n, true],
  [new Date(1), new Date(1), true],
  [new Date(1), new Date(2), false],
  [['a'], ['a'], true],
])('compares %o with %o: %s', async (wanted, given, isMatch) => {
  const container = strictContainer();
  const list = await show(container, notes.where({ label: wanted }), []);
  notes.put(container, { id: 1, label: given });
  expect(ids(list.value)).toEqual(isMatch ? [1] : []);
  notes.update(container, 1, { label: 'other' });
  expect(list.value).toEqual([]);
});

it('asks for every field, and chains with a function', async () => {
  const container = strictContainer();
  const list = await show(
    container,
    notes.where({ a: 1, b: 1 }).where((note) => note.id > 1),
    [],
  );
  const all = await show(container, notes.where({}, { insert: 'end' }), []);
  notes.put(container, [
    { id: 1, a: 1, b: 1 },
    { id: 2, a: 1 },
    { id: 3, a: 1, b: 1 },
  ]);
  expect([ids(list.value), ids(all.value)]).toEqual([[3], [1, 2, 3]]);
});

it('compares a relation by its entity, whether bare, expanded or replaced', async () => {
  const container = strictContainer();
  folders.put(container, { id: -1 });
  const lists = await Promise.all(
    [-1, '-1', { id: -1 }].map((folder) => show(container, notes.where({ folder }), [])),
  );
  notes.put(container, [
    { id: 1, folder: -1 },
    { id: 2, folder: { id: -1, name: 'A' } },
  ]);
  folders.put(container, { id: 7 }, { replaces: -1 });
  notes.put(container, [
    { id: 3, folder: 7 },
    { id: 4, folder: 8 },
  ]);
  notes.update(container, 1, { folder: null });
  for (const list of lists) expect(ids(list.value)).toEqual([3, 2]);
});

it('is not changed through the object that it was given', async () => {
  const container = strictContainer();
  const filter = { label: 'a' };
  const list = await show(container, notes.where(filter), []);
  filter.label = 'b';
  notes.put(container, [
    { id: 1, label: 'a' },
    { id: 2, label: 'b' },
  ]);
  expect(ids(list.value)).toEqual([1]);
});

it.each([[null], ['label'], [['label']], [{ rank: (rank: number) => rank > 1 }]])('refuses %o', (matches) => {
  expect(codeThrownBy(() => notes.where(matches as never))).toBe('invalid-argument');
});

it('visits only the lists that a change can affect', async () => {
  const container = strictContainer();
  let reads = 0;
  const counted = group<any>('counted');
  class Note {
    constructor(
      readonly id: number,
      readonly place: number,
    ) {}
    get shelf() {
      reads++;
      return this.place;
    }
  }
  const lists = Array.from({ length: 200 }, (_, shelf) =>
    container.listen(
      asyncProvider(() => [], { group: counted.where({ shelf }) }),
      vi.fn(),
    ),
  );
  counted.put(container, new Note(1, 3));
  counted.put(container, new Note(1, 4));
  expect([3, 4].map((shelf) => ids(lists[shelf]!.read().value))).toEqual([[], [1]]);
  expect(reads).toBeLessThan(20);
});

const values = { a: fc.nat(1), b: fc.option(fc.nat(1), { nil: undefined }), rank: fc.nat(9) };
const step = fc.record({
  type: fc.constantFrom('put', 'update', 'update', 'remove', 'fetch', 'reload', 'answer', 'succeed', 'fail'),
  isOptimistic: fc.boolean(),
  note: fc.record({ id: fc.nat(5), ...values }, { noNullPrototype: true }),
});

it('moves rows just as the same rule does as a function', async () => {
  const wanted = [{ a: 0 }, { a: 1, b: 0 }, { b: 0, a: 1 }, { b: undefined }];
  const asFunction = (fields: object) => (note: any) =>
    Object.entries(fields).every(([name, value]) => note[name] === value);
  const inserts = fc.constantFrom<any>('start', 'end', false, (x: any, y: any) => x.rank - y.rank);
  const property = fc.asyncProperty(
    inserts,
    fc.array(step, { maxLength: 30, size: 'max' }),
    async (insert, steps) => {
      const container = strictContainer();
      const pairs = await Promise.all(
        wanted.map(async (fields, index) => {
          const rows = [0, 1, 2].map((rank) => ({ id: index * 10 + rank, rank, ...fields }));
          const rules = [fields, asFunction(fields)].map((matches) => notes.where(matches, { insert }));
          const paged = await Promise.all(
            rules.map((rule) => showList(slices(rows, 2), { group: rule }, container)),
          );
          const plain = rules.map((rule) => loading<any>(container, rule));
          return { fields, paged, plain };
        }),
      );
      const runs: ReturnType<typeof begin>[] = [];
      for (const { type, isOptimistic, note } of steps) {
        const write = (target: any) =>
          type === 'put'
            ? notes.put(target, note)
            : type === 'update'
              ? notes.update(target, note.id, note)
              : notes.remove(target, note.id);
        if (type === 'succeed' || type === 'fail') await runs.splice(note.rank % runs.length, 1)[0]?.[type]();
        else if (type === 'fetch') await show(container, notes, [note]);
        else if (type === 'reload') for (const { plain } of pairs) plain.forEach((list) => list.refetch());
        else if (type === 'answer') {
          for (const { fields, plain } of pairs)
            await Promise.all(plain.map((list) => list.answer([note].filter(asFunction(fields)))));
        } else if (isOptimistic) runs.push(begin(container, (tx) => write(tx.optimistic)));
        else write(container);
        for (const { paged, plain } of pairs) {
          expect(plain[0]!.value).toEqual(plain[1]!.value);
          expect(paged[0]!.pages()).toEqual(paged[1]!.pages());
        }
      }
      for (const run of runs) await run.fail();
      container.dispose();
    },
  );
  await fc.assert(property, { seed: 12, numRuns: process.env.MODE === 'soak' ? 1000 : 40 });
}, 600_000);

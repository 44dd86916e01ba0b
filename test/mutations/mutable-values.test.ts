// What can be changed in place, in the writes of a group. test/graph/recipes.test.ts has recipes by themselves.
import { asyncProvider, group, mutation, type Container } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, record, strictContainer } from './harness.js';

const owners = group<any>('owners');
const tasks = group<any>('tasks', { relations: { owner: owners } });

const values: [name: string, make: () => any, change: (value: any) => unknown][] = [
  ['a date', () => new Date(0), (date) => date.setUTCFullYear(2000)],
  ['a map', () => new Map([['a', { n: 1 }]]), (map) => map.get('a').n++],
  ['a set', () => new Set([1]), (set) => set.add(2)],
  ['a date in an array', () => [{ at: new Date(0) }], (list) => list[0].at.setTime(5)],
  ['a date in a map', () => new Map([[1, new Date(0)]]), (map) => map.get(1).setTime(5)],
];

const arrivals: [name: string, give: (container: Container, task: object) => unknown][] = [
  ['put', (container, task) => tasks.put(container, task)],
  [
    'loaded',
    (container, task) =>
      record(
        container,
        asyncProvider(() => task, { group: tasks }),
      ),
  ],
];

describe.each(values)('%s', (_, make, change) => {
  const changed = make();
  change(changed);

  describe.each(arrivals)('that was %s', (_, give) => {
    it.each<[string, (task: any) => any]>([
      ['the entity', (task) => task.value],
      ['a related one', (task) => task.owner.value],
    ])('is rolled back in %s, and stays as it was for the caller', async (_, reach) => {
      const container = strictContainer();
      const task = { id: 1, value: make(), owner: { id: 7, value: make() } };
      give(container, task);
      const seen = record(container, tasks.entity(1));
      await begin(container, (tx) =>
        tasks.update(tx.optimistic, 1, (draft: any) => void change(reach(draft))),
      ).fail();
      expect([...seen, task].map(reach)).toEqual([make(), changed, make(), make()]);
    });
  });

  it('is changed once when a recipe runs again', async () => {
    const container = strictContainer();
    tasks.put(container, { id: 1, value: make() });
    const edit = () =>
      begin(container, (tx) => tasks.update(tx.optimistic, 1, (draft: any) => void change(draft.value)));
    const [first, second] = [edit(), edit()];
    await first.fail();
    await second.succeed();
    expect(tasks.get(container, 1).value).toEqual(changed);
  });

  it.each(['put', 'update', 'recipe', 'optimistic'])('is safe from its owner after a write (%s)', (kind) => {
    const container = strictContainer();
    const value = make();
    tasks.put(container, kind === 'put' ? { id: 1, value } : { id: 1 });
    if (kind === 'update') tasks.update(container, 1, { value });
    if (kind === 'recipe') tasks.update(container, 1, (draft: any) => void (draft.value = value));
    if (kind === 'optimistic') begin(container, (tx) => tasks.update(tx.optimistic, 1, { value }));
    change(value);
    expect(tasks.get(container, 1).value).toEqual(make());
  });
});

describe('an instance with a private field', () => {
  class Task {
    id = 1;
    #title = 'secret';
    get title() {
      return this.#title;
    }
  }

  it.each<[string, (target: any) => unknown]>([
    ['put', (target) => tasks.put(target, new Task())],
    ['put as a relation', (target) => tasks.put(target, { id: 1, done: true, owner: new Task() })],
    ['given as a change', (target) => tasks.update(target, 1, new Task())],
  ])('is refused when it is %s, and nothing changes', (_, write) => {
    const container = strictContainer();
    tasks.put(container, { id: 1 });
    for (const target of [container, begin(container).tx.optimistic])
      expect(() => write(target)).toThrow(expect.objectContaining({ code: 'not-copyable' }));
    expect([container.read(tasks.all), container.read(owners.all)]).toEqual([[{ id: 1 }], []]);
  });

  it('works as the value of a field, through an edit and its rollback', async () => {
    const container = strictContainer();
    tasks.put(container, { id: 1, inner: new Task() });
    const run = begin(container, (tx) =>
      tasks.update(tx.optimistic, 1, (draft: any) => void (draft.label = draft.inner.title)),
    );
    expect(tasks.get(container, 1).label).toBe('secret');
    await run.fail();
    expect(tasks.get(container, 1).inner.title).toBe('secret');
  });
});

describe('a key that its owner changes later', () => {
  it("still names the mutation's state", () => {
    const container = strictContainer();
    const saving = mutation<unknown>();
    const key = { list: 'a' };
    begin(container, undefined, saving(key));
    key.list = 'b';
    expect([{ list: 'a' }, key].map((each) => container.read(saving(each)).status)).toEqual([
      'pending',
      'idle',
    ]);
  });
});

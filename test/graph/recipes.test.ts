import { asyncProvider, group, mutation } from 'headwaters';
import { current, isDraft, original } from 'immer';
import { describe, expect, it } from 'vitest';
import { boom, coded, container, notifierOf, record, thrownBy } from './support.js';

function update<T>(initial: T, recipe: (draft: any) => any): T {
  return container.read(notifierOf(() => initial).notifier).update(recipe);
}

class Point {
  tags: string[] = [];
  constructor(public x: number) {}
  move() {
    this.x++;
  }
}

class Money {
  #cents: number;
  #text: string | undefined;
  note = '';
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  set cents(cents) {
    this.#cents = cents;
  }
  add(cents: number) {
    this.#cents += cents;
  }
  clear() {
    this.#cents = 0;
    return this;
  }
  plus(other: Money) {
    return new Money(this.#cents + other.#cents);
  }
  format() {
    if (!this.#text) this.#text = `${this.#cents}c`;
    return this.#text;
  }
}

type Mutable = [
  name: string,
  make: () => any,
  change: (value: any) => unknown,
  show: (value: any) => unknown,
];
const mutables: Mutable[] = [
  ['a date', () => new Date(0), (date) => date.setUTCFullYear(2000), Number],
  ['a URL', () => new URL('https://a.test/?q=1'), (url) => url.searchParams.set('q', '2'), String],
  ['search parameters', () => new URLSearchParams('a=1&a=2'), (query) => query.append('b', '3'), String],
  ['headers', () => new Headers({ a: '1' }), (headers) => headers.set('a', '2'), (each) => [...each]],
  ['a typed array', () => new Float32Array([1, 2]), (array) => (array[1] = 5), String],
  ['a buffer', () => Buffer.from('ab'), (buffer) => buffer.write('c'), String],
  ['an instance', () => new Point(1), (point) => point.move(), JSON.stringify],
  ['an array in an instance', () => new Point(1), (point) => point.tags.push('a'), JSON.stringify],
  [
    'a map in an instance',
    () => Object.assign(new Point(1), { seen: new Map([['a', { n: 1 }]]) }),
    (point) => point.seen.get('a').n++,
    (point) => point.seen.get('a').n,
  ],
];

const places: [name: string, wrap: (value: any) => any, reach: (state: any) => any][] = [
  ['the whole state', (value) => value, (state) => state],
  ['a field', (value) => ({ value }), (state) => state.value],
  [
    'a row',
    (value) => ({ rows: [{}, { value }] }),
    (state) => state.rows.find((row: any) => row.value).value,
  ],
  ['a value of a map', (value) => new Map([[1, { value }]]), (state) => [...state.values()][0].value],
  ['a member of a set', (value) => ({ all: new Set([{ value }]) }), (state) => [...state.all][0].value],
  ['a frozen field', (value) => Object.freeze([Object.freeze({ value })]), (state) => state[0].value],
];

describe.each(mutables)('a recipe that changes %s in place', (_, make, change, show) => {
  const changed = make();
  change(changed);

  it.each(places)('as %s makes a new state, and leaves the old', (_, wrap, reach) => {
    const value = make();
    const base = wrap(value);
    const result = update(base, (draft) => void change(reach(draft)));
    expect(show(reach(result))).toEqual(show(changed));
    expect(reach(result)).toBeInstanceOf(value.constructor);
    expect(reach(base)).toBe(value);
    expect(show(value)).toEqual(show(make()));
  });

  it('and then throws changes nothing', () => {
    const value = make();
    const recipe = (draft: any) => {
      change(draft.value);
      throw boom;
    };
    expect([thrownBy(() => update({ value }, recipe)), show(value)]).toEqual([boom, show(make())]);
  });

  it('is rolled back with its run', async () => {
    const tasks = group<any>('tasks');
    const value = make();
    tasks.put(container, { id: 1, value });
    const { seen } = record(tasks.entity(1));
    const run = mutation().run(container, async (tx) => {
      tasks.update(tx.optimistic, 1, (draft) => void change(draft.value));
      throw boom;
    });
    await expect(run).rejects.toBe(boom);
    expect([...seen.map((task) => show(task.value)), show(value)]).toEqual(
      [changed, make(), make()].map((each) => show(each)),
    );
  });
});

describe('a recipe', () => {
  it('finds instances and dates by identity, and keeps those that it only reads', () => {
    const [a, b, day] = [new Point(1), new Point(2), new Date(0)];
    const result = update({ points: [a, b], day, picked: a }, (draft) => {
      draft.points.splice(draft.points.indexOf(a), 1);
      if (draft.day === day) draft.picked = draft.points[0];
    });
    expect([result.points.length, result.points[0] === b, result.picked === b, result.day === day]).toEqual([
      1,
      true,
      true,
      true,
    ]);
  });

  it('keeps a change to what it has moved, or has returned', () => {
    const base = [{ due: new Date(0) }, { due: new Date(1) }];
    const result = update(base, (draft) => {
      draft[0].due.setTime(9);
      return draft.map((row: any) => ({ at: row.due })).reverse();
    });
    expect(result).toEqual([{ at: new Date(1) }, { at: new Date(9) }]);
    expect(base).toEqual([{ due: new Date(0) }, { due: new Date(1) }]);
  });

  it('keeps the parts beside a changed date', () => {
    const base = { a: { due: new Date(0) }, b: { due: new Date(0) } };
    expect(update(base, (draft) => void draft.a.due.setTime(1)).b).toBe(base.b);
  });

  it('copies instances that refer to each other', () => {
    const parent: any = new Point(0);
    parent.child = Object.assign(new Point(1), { parent });
    const result = update({ parent }, (draft) => void draft.parent.child.move());
    expect([result.parent.child.x, parent.child.x]).toEqual([2, 1]);
    expect(result.parent.child.parent).toBe(result.parent);
  });

  it('can put a draft inside an instance', () => {
    const base = { point: new Point(1) as any, owner: { name: 'Ada' } };
    const result = update(base, (draft) => void draft.point.tags.push({ by: draft.owner }));
    expect(result.point.tags[0].by).toBe(base.owner);
  });

  it("guards a date that a class's setter changes", () => {
    class Trip {
      start = new Date(0);
      set time(time: number) {
        this.start.setTime(time);
      }
    }
    const trip = new Trip();
    expect([+update(trip, (draft) => void (draft.time = 5)).start, +trip.start]).toEqual([5, 0]);
  });

  it('leaves alone what is not data', () => {
    const base = { controller: new AbortController() };
    expect(update(base, (draft) => void draft.controller.abort())).toBe(base);
    expect(base.controller.signal.aborted).toBe(true);
  });

  it("works with immer's own functions", () => {
    const base = { rows: [{ n: 1 }] };
    let seen: unknown;
    update(base, (draft) => {
      draft.rows[0].n++;
      seen = [isDraft(draft.rows), original(draft.rows) === base.rows, current(draft), JSON.stringify(draft)];
    });
    expect(seen).toEqual([true, true, { rows: [{ n: 2 }] }, '{"rows":[{"n":2}]}']);
  });

  const edits: Record<string, (state: any) => unknown> = {
    sort: (state) => state.rows.sort((a: any, b: any) => b.n - a.n),
    filter: (state) => (state.rows = state.rows.filter((row: any) => row.n !== 2)),
    spread: (state) => (state.rows = [{ n: 0 }, ...state.rows.map((row: any) => ({ ...row }))]),
    splice: (state) => state.rows.unshift(...state.rows.splice(1, 1)),
    change: (state) => state.rows.forEach((row: any) => (row.n *= 3)),
    shorten: (state) => (state.rows.length = 1),
    wrap: (state) => (state.first = { rows: state.rows.splice(0, 1) }),
    remove: (state) => delete state.first,
    index: (state) => state.rows.length && state.map.set('b', state.rows.pop()),
    mapped: (state) => state.map.forEach((row: any) => row.n++),
    collect: (state) => state.rows.length && state.set.add(state.rows.shift()),
  };

  it.each(Object.keys(edits))('gives what plain code would, for %s and any other edit', (first) => {
    const make = () => ({
      rows: [1, 2, 3].map((n) => ({ n, inner: { n } })),
      map: new Map([['a', { n: 7 }]]),
      set: new Set([{ n: 8 }]),
    });
    for (const second of Object.values(edits)) {
      const recipe = (state: unknown) => void [edits[first]!(state), second(state)];
      const [base, expected] = [make(), make()];
      recipe(expected);
      // A draft that was left in the result could not be cloned.
      expect(structuredClone(update(base, recipe))).toEqual(expected);
      expect(base).toEqual(make());
    }
  });
});

describe('an instance with private fields', () => {
  it('can be read and replaced in a recipe', () => {
    const base = { cost: new Money(5), label: '' };
    const result = update(base, (draft) => {
      draft.label = draft.cost.format();
      draft.cost = new Money(draft.cost.cents).plus(draft.cost);
    });
    expect([result.label, result.cost.cents, base.cost.cents]).toEqual(['5c', 10, 5]);
    expect(update(new Money(1), (money) => money.plus(money)).cents).toBe(2);
  });

  it.each<[string, (money: Money) => unknown]>([
    ['a method', (money) => money.add(1)],
    ['a chained method', (money) => money.clear()],
    ['a setter', (money) => (money.cents = 1)],
    ['a public field', (money) => (money.note = 'x')],
  ])('is not changed by a recipe through %s', (_, change) => {
    const cost = new Money(5);
    const refusal = coded('not-copyable', /Money.*new instance/);
    expect(thrownBy(() => update({ cost }, (draft) => void change(draft.cost)))).toEqual(refusal);
    expect(thrownBy(() => update(cost, (draft) => void change(draft)))).toEqual(refusal);
    cost.add(1);
    expect([cost.cents, cost.note, Object.getOwnPropertyNames(cost)]).toEqual([6, '', ['note']]);
  });

  const secrets = new WeakMap<object, string>();
  class Compiled {
    id = 1;
    constructor() {
      secrets.set(this, 'x');
    }
    get secret() {
      return secrets.get(this)!.toUpperCase();
    }
  }

  it.each([
    Object.assign(new Money(5), { id: 1 }),
    Object.assign(new (class extends Money {})(5), { id: 1 }),
    Object.assign(new Date(), { id: 1 }),
    new Compiled(),
  ])('is refused as an entity (%#)', (entity) => {
    const things = group<{ id: number }>('things');
    expect(thrownBy(() => things.put(container, [{ id: 2 }, entity]))).toEqual(coded('not-copyable'));
    expect(container.read(things.all)).toEqual([]);
    expect(container.read(asyncProvider(() => [entity], { group: things })).error).toEqual(
      coded('not-copyable'),
    );
  });

  it('can hold entities, and says why its private part is then missing', () => {
    const things = group<{ id: number; n: number }>('things');
    const page = Object.assign(new Money(5), { items: [{ id: 1, n: 1 }] });
    const { read } = record(asyncProvider(() => page, { group: things.at('items') }));
    things.update(container, 1, { n: 2 });
    expect(read().value!.items).toEqual([{ id: 1, n: 2 }]);
    expect(thrownBy(() => read().value!.cents)).toEqual(coded('not-copyable', /"cents".*Money/));
  });
});

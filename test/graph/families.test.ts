import { family, provider, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { coded, container, elapse, record, thrownBy } from './support.js';

class Point {
  x = 1;
}
const point = new Point();
const symbol = Symbol('key');

function isOneMember(first: unknown[], second: unknown[]) {
  const token = family((..._: unknown[]) => provider(() => ({})));
  return container.read(token(...first)) === container.read(token(...second));
}

describe('family arguments', () => {
  it.each<[string, unknown, unknown]>([
    ['NaN', NaN, NaN],
    ['bigints', 1n, 1n],
    ['nested arrays', [1, ['a']], [1, ['a']]],
    ['objects with keys in another order', { a: 1, b: { c: 2, d: 3 } }, { b: { d: 3, c: 2 }, a: 1 }],
    ['objects with an undefined member', { a: 1, b: undefined }, { a: 1 }],
    ['objects with no prototype', Object.assign(Object.create(null), { a: 1 }), { a: 1 }],
    ['dates', { at: new Date(5) }, { at: new Date(5) }],
    ['one instance', [point], [point]],
    ['one symbol', symbol, symbol],
  ])('are equal for %s', (_, first, second) => {
    expect(isOneMember([first], [second])).toBe(true);
  });

  it.each<[string, unknown[], unknown[]]>([
    ['a number and its text', [1], ['1']],
    ['a number and a bigint', [1], [1n]],
    ['null and undefined', [null], [undefined]],
    ['null and NaN', [[null]], [[NaN]]],
    ['a null member and none', [{ a: null }], [{}]],
    ['a date and its time', [new Date(5)], [5]],
    ['a date and its text', [new Date(5)], [new Date(5).toJSON()]],
    ['two arguments and an array', [1, 2], [[1, 2]]],
    ['two arguments and text with a comma', ['a', 'b'], ['a","b']],
    ['an empty array and one of undefined', [[]], [[undefined]]],
    ['an array and an object', [[]], [{}]],
    ['two instances', [new Point()], [new Point()]],
    ['two maps', [new Map()], [new Map()]],
    ['two functions', [() => 1], [() => 1]],
    ['two symbols', [Symbol('key')], [Symbol('key')]],
    ['members named __proto__', [JSON.parse('{"__proto__":1}')], [JSON.parse('{"__proto__":2}')]],
  ])('differ for %s', (_, first, second) => {
    expect(isOneMember(first, second)).toBe(false);
  });

  it('are refused when circular', () => {
    const circular: unknown[] = [];
    circular.push(circular);
    expect(thrownBy(() => isOneMember([circular], []))).toEqual(coded('too-deep'));
  });
});

describe('a family', () => {
  it('keeps its members apart from each other and from another family', () => {
    const define = (id: number) => stateProvider(() => id);
    const [first, second] = [family(define), family(define)];
    container.set(first(1), 10);
    expect([first(1), first(2), second(1)].map((member) => container.read(member))).toEqual([10, 2, 1]);
  });

  it('names a member by its arguments', () => {
    expect(family((page: number) => provider(() => page), { name: 'home' })(2).name).toBe('home(2)');
  });

  it('invalidates one member, or all that are alive', async () => {
    const build = vi.fn((id: number) => id);
    const members = family((id: number) => provider(() => build(id)));
    record(members(1));
    record(members(2));
    container.read(members(3));
    build.mockClear();
    container.invalidate(members(2));
    await elapse();
    container.invalidate(members);
    await elapse();
    expect([build.mock.calls.flat(), container.exists(members(3))]).toEqual([[2, 1, 2], false]);
  });
});

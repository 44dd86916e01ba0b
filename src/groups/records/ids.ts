import { check, isObject } from '../../graph/index.js';
import type { Id } from '../public-types.js';

/** The one form of an id, whichever type it came as. */
export type Key = string | number;

export function isId(value: unknown): value is Id {
  return typeof value === 'number'
    ? !Number.isNaN(value)
    : typeof value === 'string' || typeof value === 'bigint';
}

export function toKey(id: Id): Key {
  if (typeof id === 'number') return id;
  const text = String(id);
  const number = Number(text);
  return !Number.isNaN(number) && String(number) === text ? number : text;
}

export function checkedKey(id: unknown, group: { name: string }): Key {
  if (isId(id)) return toKey(id);
  const advice = isObject(id) && id.__v_isRef ? ', not a Vue ref: pass its .value, in a getter' : '';
  check(false, `An id of ${group.name}`, `a string, a number or a bigint${advice}`);
}

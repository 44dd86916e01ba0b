import { isObject } from '../data/plain-data.js';
import { check, checkFunction } from '../errors.js';
import type { AsyncOptions } from './types.js';

/** The options of a provider of any kind. */
export type Options = Omit<AsyncOptions<never>, 'group'> & { group?: unknown };

const isDuration = (value: unknown): boolean => typeof value === 'number' && value >= 0;

export function checkOptions(options: Options): void {
  check(isObject(options), 'The options', 'an object');
  const { keepAlive = true, retry, staleTime, refetchInterval, equals = Object.is } = options as Options;
  checkFunction(equals, 'equals');
  check(typeof keepAlive === 'boolean' || isDuration(keepAlive), 'keepAlive', 'a boolean or 0 ms or more');
  check(!retry || typeof retry === 'function' || isDuration(retry), 'retry', 'false, a count or a function');
  check(staleTime === undefined || isDuration(staleTime), 'staleTime', '0 ms or more');
  check(!refetchInterval || isDuration(refetchInterval), 'refetchInterval', '0 ms or more');
}

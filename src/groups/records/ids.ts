import { HeadwatersError, check } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import type { Table } from './table.js';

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
  return text !== 'NaN' && String(Number(text)) === text ? Number(text) : text;
}

export function checkedKey(id: unknown, group: { name: string }): Key {
  if (!isId(id)) check(false, `An id of ${group.name}`, 'a string, a number or a bigint');
  return toKey(id);
}

export function missingId(table: Table, label: string, path: readonly (string | number)[]): HeadwatersError {
  const { name } = table.group;
  const steps = path.map((step, index) =>
    typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step,
  );
  return new HeadwatersError(
    'missing-id',
    `${label}: the value${steps.length ? ` at ${steps.join('')}` : ''} has no "${table.idField ?? 'id'}". ` +
      `If ${name} are keyed by another field, pass \`id\` to group('${name}'). If they are nested, use \`at\`.`,
  );
}

import { HeadwatersError } from '../../graph/index.js';
import type { Table } from '../records/table.js';

/** Where an object without an id was found, which decides what may put that right. */
export type Whereabouts = 'value' | 'record' | 'argument';

export function missingId(
  { group: { name }, idField = 'id' }: Table,
  label: string,
  path: readonly (string | number)[],
  whereabouts: Whereabouts,
): HeadwatersError {
  const steps = path.map((step, index) =>
    typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step,
  );
  const fixes = {
    record: ` If the record's keys are the ids, copy each key into its value: { ...value, ${idField}: key }.`,
    value: ` If they are nested, use \`at\`. If some have no id, pass \`id: (each) => each.${idField} ?? null\`.`,
    argument: '',
  };
  return new HeadwatersError(
    'missing-id',
    `${label}: the value${steps.length ? ` at ${steps.join('')}` : ''} has no "${idField}". ` +
      `If ${name} are keyed by another field, pass \`id\` to group('${name}').${fixes[whereabouts]}`,
  );
}

import { parseArgs } from 'node:util';
import { libraries } from '../libraries.js';
import { workloads } from '../workloads/index.js';

const namesOf = (items) => items.map(({ name }) => name).join(', ');

export const usage = `Usage: npm run bench -- [flags]

  --libraries a,b   ${namesOf(libraries)}
  --workloads a,b   ${namesOf(workloads)}
  --sizes a,b       numbers of books, in whole thousands (default 1000,10000,100000)
  --seconds n       time to measure each workload, after half as long to warm up (default 0.5)
  --limit n         seconds after which one load or operation is given up (default 15)
  --seed n          of the generated books (default 1)
  --cpu-prof        write a CPU profile of each process to bench/dist/profiles`;

function pick(items, list, flag) {
  const names = list?.split(',');
  const unknown = names?.find((wanted) => !items.some(({ name }) => name === wanted));
  if (unknown !== undefined) throw new Error(`--${flag} has no "${unknown}".`);
  return items.filter(({ name }) => names?.includes(name) ?? true);
}

function positive(text, flag, multipleOf) {
  const value = Number(text);
  if (value > 0 && Number.isFinite(value) && (!multipleOf || value % multipleOf === 0)) return value;
  const wanted = multipleOf ? `multiple of ${multipleOf}` : 'number';
  throw new Error(`--${flag} takes a positive ${wanted}, not "${text}".`);
}

export function readOptions(args) {
  const { values } = parseArgs({
    args,
    options: {
      libraries: { type: 'string' },
      workloads: { type: 'string' },
      sizes: { type: 'string', default: '1000,10000,100000' },
      seconds: { type: 'string', default: '0.5' },
      limit: { type: 'string', default: '15' },
      seed: { type: 'string', default: '1' },
      'cpu-prof': { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  return {
    libraries: pick(libraries, values.libraries, 'libraries'),
    workloads: pick(workloads, values.workloads, 'workloads'),
    sizes: [...new Set(values.sizes.split(',').map((size) => positive(size, 'sizes', 1000)))],
    seconds: positive(values.seconds, 'seconds'),
    limit: positive(values.limit, 'limit'),
    seed: positive(values.seed, 'seed', 1),
    wantsProfile: values['cpu-prof'],
    wantsHelp: values.help,
  };
}

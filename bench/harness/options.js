import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { baselineAt, libraries } from '../libraries.js';
import { suites } from '../suites.js';
import { workloads } from '../workloads/index.js';

const namesOf = (items) => items.map(({ name }) => name).join(', ');

export const usage = `Usage: npm run bench -- [flags]

  --libraries a,b   ${namesOf(libraries)}
  --workloads a,b   ${namesOf(workloads)}
  --suites a,b      ${Object.keys(suites).join(', ')}
  --against folder  a built checkout of headwaters to pair with this one, with no peers unless they are named
  --sizes a,b       numbers of rows, in whole thousands (default 1000,10000,100000)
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

function chooseLibraries({ libraries: names, against }) {
  const chosen =
    names || against
      ? pick(libraries, names ?? 'headwaters', 'libraries').map((each) => ({
          ...each,
          largestSize: undefined,
        }))
      : libraries;
  if (against === undefined) return chosen;
  // npm runs a script in the package's root, wherever it was typed.
  const checkout = resolve(process.env.INIT_CWD ?? '', against);
  if (!existsSync(resolve(checkout, 'dist/index.js'))) {
    throw new Error(
      `--against takes a built checkout, and ${checkout} has no dist/index.js. Run \`npm run build\` there.`,
    );
  }
  return [...chosen, baselineAt(checkout)];
}

function chooseWorkloads(values) {
  const chosenSuites = pick(
    Object.keys(suites).map((name) => ({ name })),
    values.suites,
    'suites',
  );
  return pick(workloads, values.workloads, 'workloads').filter(({ suite }) =>
    chosenSuites.some(({ name }) => name === suite),
  );
}

export function readOptions(args) {
  const { values } = parseArgs({
    args,
    options: {
      libraries: { type: 'string' },
      workloads: { type: 'string' },
      suites: { type: 'string' },
      against: { type: 'string' },
      sizes: { type: 'string', default: '1000,10000,100000' },
      seconds: { type: 'string', default: '0.5' },
      limit: { type: 'string', default: '15' },
      seed: { type: 'string', default: '1' },
      'cpu-prof': { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  return {
    libraries: chooseLibraries(values),
    workloads: chooseWorkloads(values),
    sizes: [...new Set(values.sizes.split(',').map((size) => positive(size, 'sizes', 1000)))].sort(
      (first, second) => first - second,
    ),
    seconds: positive(values.seconds, 'seconds'),
    limit: positive(values.limit, 'limit'),
    seed: positive(values.seed, 'seed', 1),
    wantsProfile: values['cpu-prof'],
    wantsHelp: values.help,
  };
}

import { bundleAdapter } from './harness/bundle.js';
import { readOptions, usage } from './harness/options.js';
import { profileFolder, supervise } from './harness/supervise.js';
import { createTurns } from './harness/turns.js';
import { report } from './report/index.js';
import { suites } from './suites.js';

function refuse(message) {
  console.error(`${message}\n\n${usage}`);
  process.exit(2);
}

/** A comparison for each suite and size, with a process for each library. */
function planComparisons({ libraries, workloads, sizes }) {
  return Object.entries(suites).flatMap(([suite, { hasSizes }]) =>
    (hasSizes ? sizes : [undefined]).map((size) =>
      libraries
        .filter((library) => library.suites.includes(suite) && !(size > library.largestSize))
        .map((library) => ({
          ...{ suite, size, library },
          workloads: workloads.filter(
            (each) => each.suite === suite && (each.only?.includes(library.name) ?? true),
          ),
        }))
        .filter((planned) => planned.workloads.length > 0),
    ),
  );
}

async function runProcess({ suite, size, library, workloads }, bundle, turns, options) {
  const { seconds, limit, seed, wantsProfile } = options;
  const name = [suite, library.role === 'baseline' ? 'baseline' : library.name, size]
    .filter(Boolean)
    .join('-');
  const job = { bundle, size, seconds, limit, seed };
  const found = bundle && (await supervise(job, workloads, { turns, profileName: wantsProfile && name }));
  console.error(`${name}: done`);
  return workloads.map((workload) => ({
    workload,
    library,
    size,
    ...(found?.get(workload) ?? { problem: 'failed' }),
  }));
}

async function runComparison(processes, options) {
  // esbuild prints why a bundle failed, and the other libraries can still be measured.
  const bundles = await Promise.all(
    processes.map(({ suite, library }) => bundleAdapter(suite, library).catch(() => undefined)),
  );
  const turns = createTurns();
  const runs = processes.map((planned, index) => runProcess(planned, bundles[index], turns, options));
  return (await Promise.all(runs)).flat();
}

let options;
try {
  options = readOptions(process.argv.slice(2));
} catch (error) {
  refuse(error.message);
}
if (options.wantsHelp) {
  console.log(usage);
  process.exit(0);
}

const comparisons = planComparisons(options);
if (comparisons.flat().length === 0) refuse('None of these libraries runs any of these workloads.');

const results = [];
for (const processes of comparisons) results.push(...(await runComparison(processes, options)));
console.log(report(results, options));
if (options.wantsProfile) console.error(`Profiles are in ${profileFolder}`);
// A slow library is a finding, on a machine that may be busy. A wrong value is an error.
if (results.some(({ problem }) => problem === 'failed')) process.exitCode = 1;

import { bundleAdapter } from './harness/bundle.js';
import { readOptions, usage } from './harness/options.js';
import { profileFolder, supervise } from './harness/supervise.js';
import { report } from './report/index.js';

function refuse(message) {
  console.error(`${message}\n\n${usage}`);
  process.exit(2);
}

/** One process for each suite, size and library. Those compared run back to back, on a like machine load. */
function planProcesses({ libraries, workloads, sizes }) {
  const suites = [...new Set(workloads.map(({ suite }) => suite))];
  return suites.flatMap((suite) =>
    (suite === 'graph' ? [undefined] : sizes).flatMap((size) =>
      libraries
        .filter((library) => library.suites.includes(suite))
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

async function runProcess({ suite, size, library, workloads }, { seconds, limit, seed, wantsProfile }) {
  const name = [suite, library.name, size].filter(Boolean).join('-');
  const start = performance.now();
  // esbuild prints why a bundle failed, and the other libraries can still be measured.
  const bundle = await bundleAdapter(suite, library.name).catch(() => undefined);
  const job = { bundle, size, seconds, limit, seed };
  const found = bundle && (await supervise(job, workloads, wantsProfile && name));
  console.error(`${name}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  return workloads.map((workload) => ({
    workload,
    library,
    size,
    ...(found?.get(workload) ?? { problem: 'failed' }),
  }));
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

const processes = planProcesses(options);
if (processes.length === 0) refuse('None of these libraries runs any of these workloads.');

const results = [];
for (const planned of processes) results.push(...(await runProcess(planned, options)));
console.log(report(results, options));
if (options.wantsProfile) console.error(`Profiles are in ${profileFolder}`);
// A missed goal is a finding, on a machine that may be busy. A wrong value is an error.
if (results.some(({ problem }) => problem === 'failed')) process.exitCode = 1;

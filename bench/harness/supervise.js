import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { workloads as allWorkloads } from '../workloads/index.js';

const worker = fileURLToPath(new URL('worker.js', import.meta.url));
export const profileFolder = fileURLToPath(new URL('../dist/profiles', import.meta.url));

/** Runs a worker until it is done, fails, or spends more than the limit on one turn. */
async function runWorker(job, workloads, { turns, profileName }) {
  await turns.take(allWorkloads.indexOf(workloads[0]));
  const flags = ['--expose-gc', '--max-old-space-size=4096'];
  if (profileName) {
    flags.push('--cpu-prof', `--cpu-prof-dir=${profileFolder}`, `--cpu-prof-name=${profileName}.cpuprofile`);
  }
  const names = workloads.map(({ name }) => name);
  const child = spawn(process.execPath, [...flags, worker, JSON.stringify({ ...job, names })], {
    env: { ...process.env, NODE_ENV: 'production' },
    // Standard output is kept for the report.
    stdio: ['pipe', process.stderr, 'inherit', 'pipe'],
  });
  const closed = new Promise((resolve) => child.on('close', resolve));

  // A worker that has crashed cannot be told to go on, and shows as failed.
  child.stdin.on('error', () => {});

  const outcome = { results: [], step: undefined, isOverLimit: false };
  const startLimit = () =>
    setTimeout(() => {
      outcome.isOverLimit = true;
      child.kill('SIGKILL');
    }, job.limit * 1000);
  let limit = startLimit();
  for await (const line of createInterface({ input: child.stdio[3] })) {
    const { step, result } = JSON.parse(line);
    outcome.step = step;
    if (result) outcome.results.push(result);
    else {
      clearTimeout(limit);
      await turns.pass(allWorkloads.indexOf(workloads[outcome.results.length]));
      limit = startLimit();
      child.stdin.write('.');
    }
  }
  await closed;
  clearTimeout(limit);
  turns.release();
  return outcome;
}

/**
 * A result for each workload: `{ value }`, or `{ problem }` with 'failed', 'lacking', 'slow' or 'slowToLoad'.
 * After a problem, a new process takes the workloads that are left.
 */
export async function supervise(job, workloads, settings) {
  const found = new Map();
  let remaining = workloads;
  while (remaining.length > 0) {
    const { results, step, isOverLimit } = await runWorker(job, remaining, settings);
    results.forEach((result, index) => found.set(remaining[index], result));

    const stuck = remaining[results.length];
    if (stuck && step === 'loading') {
      const problem = isOverLimit ? 'slowToLoad' : 'failed';
      for (const each of remaining) {
        if ((each.layout ?? each.loads) === stuck.layout && !found.has(each)) found.set(each, { problem });
      }
    } else if (stuck) {
      found.set(stuck, { problem: isOverLimit ? 'slow' : 'failed' });
    }
    remaining = remaining.filter((workload) => !found.has(workload));
  }
  return found;
}

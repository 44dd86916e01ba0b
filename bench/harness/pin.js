import { spawnSync } from 'node:child_process';

const taskset = (...args) =>
  spawnSync('taskset', ['--cpu-list', '--pid', ...args], { encoding: 'utf8' }).stdout;

/** The last core that this process may use, or nothing where there is no `taskset`. */
export const sharedCore = taskset(String(process.pid))?.match(/(\d+)\s*$/)?.[1];

/**
 * Moves the main thread to the core that all the libraries use, since a virtual machine's cores can differ
 * twofold in speed for seconds on end. The compiler's and the collector's threads stay free.
 */
export function pinMainThread() {
  if (sharedCore) taskset(sharedCore, String(process.pid));
}

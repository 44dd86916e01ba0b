import { spawnSync } from 'node:child_process';

/** Gives what a command printed. If it fails, throws with all of its output. */
export function run(folder: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd: folder, encoding: 'utf8' });
  if (status === 0) return stdout;
  throw new Error(`${command} ${args.join(' ')} failed in ${folder}:\n${error ?? stdout + stderr}`);
}

/** Runs a script as the first releases of Node 20 would, which cannot `require` an ES module. */
export function runNode(folder: string, ...args: string[]): string {
  const flag = '--no-experimental-require-module';
  return run(
    folder,
    process.execPath,
    ...(process.allowedNodeEnvironmentFlags.has(flag) ? [flag] : []),
    ...args,
  );
}

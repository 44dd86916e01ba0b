import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../test/docs/markdown.js';
import { run } from './shell.js';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
export const frameworks = Object.keys(manifest.peerDependencies);

export function install(app: string, ...packages: string[]): void {
  run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
}

/** Makes an empty project, and installs headwaters into it from a tarball or a git URL. No framework comes with it. */
export function createApp(folder: string, source: string): string {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  install(folder, source);
  assert.deepEqual(
    frameworks.filter((name) => existsSync(join(folder, 'node_modules', name))),
    [],
  );
  return folder;
}

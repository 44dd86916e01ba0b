// Checks the package as its users get it: packed, and installed into empty projects outside the checkout.
import { mkdtempSync, readFileSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../test/docs/markdown.js';
import { createApp, install } from './app.js';
import { checkBundle } from './bundle.js';
import { checkEntry, checkUseClient } from './entries.js';
import { checkFirstExample } from './first-example.js';
import { run } from './shell.js';
import { checkTypes } from './types.js';

function step<Result>(title: string, work: () => Result): Result {
  console.log(title);
  return work();
}

const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const react = ['react', 'react-dom', '@types/react'].map((name) => `${name}@${devDependencies[name]}`);
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'headwaters-')));

try {
  step('Build and pack', () => run(root, 'npm', 'pack', '--pack-destination', scratch));
  const tarball = join(scratch, readdirSync(scratch)[0]!);
  step('publint', () => run(root, 'npx', '--no', '--', 'publint', 'run', tarball, '--strict'));
  step('attw', () => run(root, 'npx', '--no', '--', 'attw', tarball));

  const app = step('Install the tarball', () => createApp(join(scratch, 'from-tarball'), tarball));
  step("The README's first example", () => checkFirstExample(app));
  for (const entry of ['headwaters', 'headwaters/persist', 'headwaters/devtools'] as const) {
    step(`${entry}, without React`, () => checkEntry(app, entry));
  }
  step('What a bundle takes in', () => checkBundle(app));

  step('Install React', () => install(app, ...react));
  step('headwaters/react', () => checkEntry(app, 'headwaters/react'));
  step('"use client"', () => checkUseClient(app));
  step('Types under nodenext resolution', () => checkTypes(app, 'nodenext'));
  step('Types under bundler resolution', () => checkTypes(app, 'bundler'));

  const commit = run(root, 'git', 'rev-parse', 'HEAD').trim();
  const url = `git+${pathToFileURL(join(root, '.git'))}#${commit}`;
  step('Install the last commit from a git URL', () =>
    checkFirstExample(createApp(join(scratch, 'from-git'), url)),
  );
  console.log('The package passed every check.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

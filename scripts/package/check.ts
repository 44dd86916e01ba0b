// Checks the package as its users get it: packed, and installed into empty projects outside the checkout.
// Each argument is a further TypeScript file that must compile against it.
import { mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../test/docs/markdown.js';
import { entries } from '../../test/types/public-names.js';
import { createApp, install, manifest } from './app.js';
import { checkBundle, checkFrameworksIn } from './bundle.js';
import { FRAMEWORKS_OF, checkEntry, checkUseClient } from './entries.js';
import { checkFirstExample } from './first-example.js';
import { run } from './shell.js';
import { checkTypes } from './types.js';

function step<Result>(title: string, work: () => Result): Result {
  console.log(title);
  return work();
}

function checkWithoutFrameworks(app: string): void {
  step("  The README's first example", () => checkFirstExample(app));
  for (const entry of entries.filter((each) => !FRAMEWORKS_OF[each])) {
    step(`  ${entry}, with no framework`, () => checkEntry(app, entry));
  }
}

const given = process.argv.slice(2).map((file) => realpathSync(file));
const peers = ['react', 'react-dom', '@types/react', 'next', 'vue', 'svelte', '@angular/core'].map(
  (name) => `${name}@${manifest.devDependencies[name] ?? manifest.peerDependencies[name]}`,
);
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'headwaters-')));

try {
  step('Build and pack', () => run(root, 'npm', 'pack', '--pack-destination', scratch));
  const tarball = join(scratch, readdirSync(scratch)[0]!);
  step('publint', () => run(root, 'npx', '--no', '--', 'publint', 'run', tarball, '--strict'));
  step('attw', () => run(root, 'npx', '--no', '--', 'attw', tarball));

  const app = step('Install the tarball', () => createApp(join(scratch, 'from-tarball'), tarball));
  checkWithoutFrameworks(app);
  step('What a bundle takes in', () => {
    checkBundle(app);
    for (const entry of entries) checkFrameworksIn(app, entry);
  });

  // Next's optional packages are its native compilers, which nothing here runs.
  step('Install the frameworks', () => install(app, '--omit=optional', ...peers));
  for (const entry of entries.filter((each) => FRAMEWORKS_OF[each]))
    step(`  ${entry}`, () => checkEntry(app, entry));
  step('"use client"', () => checkUseClient(app));
  step('Types under nodenext resolution', () => checkTypes(app, 'nodenext', given));
  step('Types under bundler resolution', () => checkTypes(app, 'bundler', given));

  const commit = run(root, 'git', 'rev-parse', 'HEAD').trim();
  const repository = run(root, 'git', 'rev-parse', '--path-format=absolute', '--git-common-dir').trim();
  const url = `git+${pathToFileURL(repository)}#${commit}`;
  checkWithoutFrameworks(
    step('Install the last commit from a git URL', () => createApp(join(scratch, 'from-git'), url)),
  );
  console.log('The package passed every check.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

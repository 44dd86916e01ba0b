import assert from 'node:assert/strict';
import { buildSync } from 'esbuild';
import type { Entry } from '../../test/types/public-names.js';
import { frameworks } from './app.js';
import { FRAMEWORKS_OF } from './entries.js';

/** A word from each library's code, which shows whether it was imported or built in. */
const TRACES = { devalue: 'DevalueError', 'idb-keyval': 'promisifyRequest' };

function librariesIn(app: string, contents: string): string[] {
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: app },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return Object.entries(TRACES).flatMap(([name, trace]) =>
    outputFiles[0]!.text.includes(trace) ? name : [],
  );
}

/** Only an app that imports headwaters/persist bundles the libraries behind it. */
export function checkBundle(app: string): void {
  assert.deepEqual(librariesIn(app, "export * from 'headwaters/persist'"), Object.keys(TRACES));
  assert.deepEqual(librariesIn(app, "export * from 'headwaters'"), []);
  assert.deepEqual(librariesIn(app, "module.exports = require('headwaters')"), []);
}

/** An entry imports its own framework and no other, so an app needs and bundles only that. */
export function checkFrameworksIn(app: string, entry: Entry): void {
  for (const contents of [`export * from '${entry}'`, `module.exports = require('${entry}')`]) {
    const { metafile } = buildSync({
      stdin: { contents, resolveDir: app },
      bundle: true,
      external: frameworks,
      metafile: true,
      logLevel: 'error',
      write: false,
    });
    const paths = Object.values(metafile.inputs).flatMap(({ imports }) =>
      imports.map(({ path }) => `${path}/`),
    );
    const imported = frameworks.filter((name) => paths.some((path) => path.startsWith(`${name}/`)));
    assert.deepEqual(imported, FRAMEWORKS_OF[entry] ?? [], contents);
  }
}

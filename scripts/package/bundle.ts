import assert from 'node:assert/strict';
import { buildSync } from 'esbuild';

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

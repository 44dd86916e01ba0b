import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisedOutput, snippetsOf } from '../../test/docs/markdown.js';
import { runNode } from './shell.js';

/** The README's script prints what it says, as an ES module and as CommonJS. */
export function checkFirstExample(app: string): void {
  const example = snippetsOf('README.md').find(({ language }) => language === 'js');
  assert.ok(example, 'The README has no JavaScript example.');
  const versions = {
    'example.mjs': example.code,
    'example.cjs': example.code.replace(/^import (.+) from (.+);$/m, 'const $1 = require($2);'),
  };
  for (const [file, code] of Object.entries(versions)) {
    writeFileSync(join(app, file), code);
    assert.deepEqual(runNode(app, file).trimEnd().split('\n'), promisedOutput(example), file);
  }
}

import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../test/docs/markdown.js';
import { errorsIn, exportsOf } from '../../test/types/compiler.js';
import { entries, namesOf } from '../../test/types/public-names.js';

const SAMPLES = ['usage.ts', 'graph.ts', 'groups.ts', 'entries.ts', 'exactly.ts'];
const MODULES = { nodenext: 'nodenext', bundler: 'esnext' };

/** The type tests compile against the published declarations, which are sound and export the public names. */
export function checkTypes(app: string, moduleResolution: keyof typeof MODULES): void {
  const files = SAMPLES.map((sample) => join(app, sample));
  for (const sample of SAMPLES) copyFileSync(join(root, 'test/types', sample), join(app, sample));
  if (moduleResolution === 'nodenext') {
    files.push(join(app, 'entries.cts'));
    copyFileSync(join(app, 'entries.ts'), join(app, 'entries.cts'));
  }
  const settings = {
    strict: true,
    target: 'es2022',
    module: MODULES[moduleResolution],
    moduleResolution,
    types: [],
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, app).options);

  const dist = join(app, 'node_modules/headwaters/dist');
  const published = program
    .getSourceFiles()
    .map(({ fileName }) => fileName)
    .filter((file) => file.startsWith(dist));
  assert.deepEqual(
    [...files, ...published].flatMap((file) => errorsIn(program, file).map((error) => `${file}, ${error}`)),
    [],
  );
  for (const entry of entries) {
    assert.deepEqual(
      exportsOf(program, join(dist, `${entry.split('/')[1] ?? 'index'}.d.ts`)),
      namesOf(entry),
    );
  }
}

import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { root } from '../../test/docs/markdown.js';
import { errorsIn, exportsOf } from '../../test/types/compiler.js';
import { entries, namesOf } from '../../test/types/public-names.js';
import { fileOf } from './entries.js';

const SAMPLES = ['usage.ts', 'graph.ts', 'groups.ts', 'entries.ts', 'frameworks.ts', 'exactly.ts'];
const MODULES = { nodenext: 'nodenext', bundler: 'esnext' };

/**
 * The type tests and the `given` files compile against the published declarations, which are sound and
 * export the public names.
 */
export function checkTypes(
  app: string,
  moduleResolution: keyof typeof MODULES,
  given: readonly string[],
): void {
  const copy = (file: string, name: string): string => {
    copyFileSync(file, join(app, name));
    return join(app, name);
  };
  const dist = join(app, 'node_modules/headwaters/dist');
  const files = [
    ...SAMPLES.map((sample) => copy(join(root, 'test/types', sample), sample)),
    ...given.map((file, index) => copy(file, `given-${index}-${basename(file)}`)),
    ...(moduleResolution === 'nodenext' ? [copy(join(app, 'entries.ts'), 'entries.cts')] : []),
    ...entries.map((entry) => join(dist, `${fileOf(entry)}.d.ts`)),
  ];
  const settings = {
    strict: true,
    jsx: 'react-jsx',
    target: 'es2022',
    module: MODULES[moduleResolution],
    moduleResolution,
    types: [],
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, app).options);

  const published = program
    .getSourceFiles()
    .map(({ fileName }) => fileName)
    .filter((file) => file.startsWith(dist));
  assert.deepEqual(
    [...files, ...published].flatMap((file) => errorsIn(program, file).map((error) => `${file}, ${error}`)),
    [],
  );
  for (const entry of entries) {
    assert.deepEqual(exportsOf(program, join(dist, `${fileOf(entry)}.d.ts`)), namesOf(entry));
  }
}

// What ESLint cannot hold of the layout of src: how large a folder, and a circle of imports, may grow.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const src = fileURLToPath(new URL('../src', import.meta.url));
const files = readdirSync(src, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));

/** Types included. */
function importsOf(file: string) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(src, file), 'utf8'));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName).replace(/\.js$/, '.ts'));
}

test('no folder has more than 16 files', () => {
  const folders = files.map(dirname);
  const crowded = [...new Set(folders)].filter((name) => folders.filter((each) => each === name).length > 16);
  expect(crowded).toEqual([]);
});

test('no circle of imports has more than 8 files', () => {
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const reach = new Map(
    files.map((file) => {
      const reached = new Set([file]);
      for (const each of reached) imports.get(each)!.forEach((next) => reached.add(next));
      return [file, reached];
    }),
  );
  const circleOf = (file: string) => [...reach.get(file)!].filter((other) => reach.get(other)!.has(file));
  expect(files.filter((file) => circleOf(file).length > 8)).toEqual([]);
});

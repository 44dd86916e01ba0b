import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { createProgram, errorsIn, exportsOf } from './compiler.js';
import { entries, namesOf } from './public-names.js';

const pathOf = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const sourceOf = (entry: string) => pathOf(`${entry.replace('headwaters', '../../src')}/index.ts`);

const samples = ['usage.ts', 'graph.ts', 'groups.ts', 'entries.ts', 'frameworks.ts'];
const program = createProgram([...samples.map(pathOf), ...entries.map(sourceOf)]);

test.each(samples)('%s compiles, and its mistakes do not', (sample) => {
  expect(errorsIn(program, pathOf(sample))).toEqual([]);
});

test.each(entries)('%s exports its public values and types, and nothing else', (entry) => {
  expect(exportsOf(program, sourceOf(entry))).toEqual(namesOf(entry));
});

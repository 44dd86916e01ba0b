// Bundles imports of the built package. Fails if one has outgrown its budget, or comes along uninvited.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// Budgets are in bytes, minified and gzipped, with dependencies and without frameworks.
const PROVIDERS = {
  names: 'createContainer, provider, stateProvider, asyncProvider, family',
  budget: 13_700,
};
const GROUPS = {
  names: 'createContainer, asyncProvider, family, group, mutation, paginatedProvider',
  budget: 63_000,
};

/** What a function, or an entry or a part of one, may add to the import that it is used with. */
const extras = [
  { name: 'preload', base: PROVIDERS, budget: 500 },
  { name: 'refetch', base: PROVIDERS, budget: 700 },
  { name: 'activity', base: PROVIDERS, budget: 500 },
  { name: 'settled', base: PROVIDERS, budget: 500 },
  { name: 'oneOf', base: GROUPS, budget: 700 },
  { name: 'syncState', base: GROUPS, budget: 500 },
  { entry: 'react', base: PROVIDERS, budget: 10_000 },
  { entry: 'vue', base: PROVIDERS, budget: 4000 },
  { entry: 'svelte', base: PROVIDERS, budget: 2500 },
  { entry: 'angular', base: PROVIDERS, budget: 2500 },
  { entry: 'react/ssr', base: PROVIDERS, budget: 30_000 },
  { entry: 'react/ssr', base: GROUPS, budget: 14_000 },
  { entry: 'next', base: GROUPS, budget: 21_000 },
  { entry: 'persist', names: 'persist, indexedDbStorage', base: GROUPS, budget: 31_000 },
  { entry: 'persist', names: 'dehydrate, hydrate', base: GROUPS, budget: 15_000 },
  { entry: 'persist', names: 'syncTabs', base: GROUPS, budget: 11_000 },
  { entry: 'offline', base: GROUPS, budget: 24_000 },
  { entry: 'devtools', base: GROUPS, budget: 10_000 },
];

const exportOf = ({ name, names = name, entry }) =>
  `export ${names ? `{ ${names} }` : '*'} from 'headwaters${entry ? `/${entry}` : ''}';`;

const labelOf = ({ name, names, entry }) => name ?? `headwaters/${entry}${names ? ` (${names})` : ''}`;

function bundle(imports, options) {
  return buildSync({
    stdin: { contents: imports.map(exportOf).join('\n'), resolveDir: process.cwd() },
    bundle: true,
    format: 'esm',
    // Else the project's own paths would lead to src/.
    tsconfigRaw: {},
    external: Object.keys(peerDependencies),
    define: { 'process.env.NODE_ENV': '"production"' },
    outfile: 'bundle.js',
    logLevel: 'error',
    write: false,
    ...options,
  }).outputFiles;
}

const sizeOf = (...imports) => gzipSync(bundle(imports, { minify: true })[0].contents, { level: 9 }).length;

/** The lines of a bundle by the source file that they came from, which a comment in dist/ names. */
function sourcesOf(...imports) {
  const [map, code] = bundle(imports, { sourcemap: 'external' });
  const payload = JSON.parse(map.text);
  const sourceMap = new SourceMap(payload);
  const files = new Map(
    payload.sources.map((file, index) => [file, ownersOf(payload.sourcesContent[index])]),
  );
  const sources = new Map();
  code.text.split('\n').forEach((line, index) => {
    const { generatedLine, originalSource, originalLine } = sourceMap.findEntry(index, line.length);
    const source = generatedLine === index && files.get(originalSource)[originalLine];
    if (source) sources.set(source, `${sources.get(source) ?? ''}${line}\n`);
  });
  return sources;
}

function ownersOf(code) {
  let owner;
  return code.split('\n').map((line) => (owner = /^\/\/ (src\/\S+)$/.exec(line)?.[1] ?? owner));
}

/** Nothing of a function's file, or of an entry's folder, is in a bundle that does not import it. */
function checkShakesOut(extra, uninvited) {
  const { name, entry } = extra;
  const declaration = new RegExp(`^(async function|function|var) ${name}\\b`, 'm');
  const own = [...sourcesOf(extra)]
    .filter(([file, code]) => (entry ? file.startsWith(`src/${entry}/`) : declaration.test(code)))
    .map(([file]) => file);
  assert.ok(own.length, `${labelOf(extra)} is not in its own bundle.`);
  const left = own.filter((file) => uninvited.has(file));
  assert.deepEqual(left, [], `${labelOf(extra)} does not shake out.`);
}

function report(label, size, budget) {
  const kilobytes = (bytes) => `${(bytes / 1000).toFixed(2)} kB`;
  console.log(`${label}: ${kilobytes(size)} of ${kilobytes(budget)}${size > budget ? ', EXCEEDED' : ''}`);
  if (size > budget) process.exitCode = 1;
}

const uninvited = sourcesOf(PROVIDERS, { names: 'group, mutation, paginatedProvider' });
for (const base of [PROVIDERS, GROUPS]) {
  const size = sizeOf(base);
  report(base.names, size, base.budget);
  for (const extra of extras.filter((each) => each.base === base)) {
    report(`  + ${labelOf(extra)}`, sizeOf(base, extra) - size, extra.budget);
    checkShakesOut(extra, uninvited);
  }
}
console.log('Each function and entry shakes out when it is not imported.');

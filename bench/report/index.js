import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import { sharedCore } from '../harness/pin.js';
import { amount, count, table, times } from './format.js';
import { goalSection } from './goals.js';
import { createLookup } from './lookup.js';

const distinct = (values) => [...new Set(values)];

function versionOf(library) {
  const folder = library.package ? `../node_modules/${library.package}` : '../..';
  const { name, version } = JSON.parse(
    readFileSync(new URL(`${folder}/package.json`, import.meta.url), 'utf8'),
  );
  return `${name} ${version}`;
}

function heading(results, { seed, seconds, wantsProfile }) {
  const libraries = distinct(results.map(({ library }) => library)).filter(({ name }) => name !== 'floor');
  return [
    '# Benchmark\n',
    `- Machine: ${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ` +
      `${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${arch()}, Node ${process.versions.node}`,
    `- Versions: ${libraries.map(versionOf).join(', ')}`,
    `- Times are medians over at least ${seconds} s after a warm-up, with seed ${seed}` +
      (wantsProfile ? ', slowed by the profiler' : ''),
    `- The libraries take turns, ${sharedCore ? 'on one core' : 'on any core'}`,
    "- A ratio is the best peer's figure divided by headwaters', so more is better",
    '- A dash means that the library has no equivalent',
  ].join('\n');
}

function cell(result, { limit }) {
  if (!result) return '–';
  if (result.problem === 'failed') return '**failed**';
  if (result.problem) return `over the ${limit} s limit${result.problem === 'slowToLoad' ? ' to load' : ''}`;
  const few = result.samples < 3 && `${result.samples} ${result.samples === 1 ? 'sample' : 'samples'}`;
  const notes = [result.note, few].filter(Boolean);
  return amount(result) + (notes.length > 0 ? ` (${notes.join(', ')})` : '');
}

function comparison(title, results, lookup, options) {
  const libraries = distinct(results.map(({ library }) => library));
  const { size } = results[0];
  const rows = distinct(results.map(({ workload }) => workload)).map(({ name, title }) => {
    const own = lookup.of('headwaters', name, size);
    const best = lookup.bestPeer(name, size);
    const found = lookup.all(name, size);
    return [
      title,
      ...libraries.map((library) =>
        cell(
          found.find((result) => result.library === library),
          options,
        ),
      ),
      own && best ? `${times(best.value / own.value)} (${best.library.label})` : '',
    ];
  });
  return `## ${title}\n\n${table(['Workload', ...libraries.map(({ label }) => label), 'Ratio'], rows)}`;
}

function soloSection(results, lookup, options) {
  const rows = distinct(results.map(({ workload }) => workload)).map(({ name, title }) => [
    title,
    ...options.sizes.map((size) => cell(lookup.all(name, size)[0], options)),
  ]);
  const header = ['Workload', ...options.sizes.map((size) => `${count(size)} books`)];
  return `## headwaters alone\n\n${table(header, rows)}`;
}

const isSolo = ({ workload }) => workload.only?.length === 1;

/** The results of one run, as Markdown. */
export function report(results, options) {
  const lookup = createLookup(results);
  const solo = results.filter(isSolo);
  const compared = results.filter((result) => !isSolo(result));
  const comparisons = distinct(compared.map(({ size }) => size)).map((size) =>
    comparison(
      size ? `${count(size)} books` : 'Graph',
      compared.filter((result) => result.size === size),
      lookup,
      options,
    ),
  );
  return [
    heading(results, options),
    ...comparisons,
    solo.length > 0 && soloSection(solo, lookup, options),
    results.some(({ library }) => library.role === 'subject') && goalSection(lookup),
  ]
    .filter(Boolean)
    .join('\n\n');
}

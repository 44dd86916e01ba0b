import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { sharedCore } from '../harness/pin.js';
import { suites } from '../suites.js';
import { amount, count, table } from './format.js';
import { ratioColumns } from './ratios.js';

const distinct = (values) => [...new Set(values)];

function versionOf({ checkout, package: packageName, role }) {
  const file = checkout
    ? join(checkout, 'package.json')
    : new URL(`../node_modules/${packageName}/package.json`, import.meta.url);
  const { name, version } = JSON.parse(readFileSync(file, 'utf8'));
  return `${name} ${version}${role === 'baseline' ? ' (the other build)' : ''}`;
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
    '- A dash means that the library has no equivalent',
  ].join('\n');
}

function cell(result, { limit }) {
  if (!result || result.problem === 'lacking') return '–';
  if (result.problem === 'failed') return '**failed**';
  if (result.problem) return `over the ${limit} s limit${result.problem === 'slowToLoad' ? ' to load' : ''}`;
  const few = result.samples < 3 && `${result.samples} ${result.samples === 1 ? 'sample' : 'samples'}`;
  const notes = [result.note, few].filter(Boolean);
  return amount(result) + (notes.length > 0 ? ` (${notes.join(', ')})` : '');
}

/** The table of one suite at one size, with the ratios that any of its rows has. */
function comparison(suite, size, results, options) {
  const inTable = results.filter((result) => result.workload.suite === suite && result.size === size);
  const libraries = distinct(inTable.map(({ library }) => library));
  const workloads = distinct(inTable.map(({ workload }) => workload));
  const smallerSize = size && options.sizes[options.sizes.indexOf(size) - 1];
  const measured = (workload, at) =>
    results.filter((result) => result.workload === workload && result.size === at && !result.problem);

  const libraryColumns = libraries.map((library) => ({
    header: library.label,
    cells: workloads.map((workload) =>
      cell(
        inTable.find((result) => result.library === library && result.workload === workload),
        options,
      ),
    ),
  }));
  const ratios = ratioColumns(smallerSize).map(({ header, cell: ratio }) => ({
    header,
    cells: workloads.map((workload) => {
      const row = measured(workload, size);
      const own = row.find(({ library }) => library.role === 'subject');
      return (own && ratio(own, row, smallerSize ? measured(workload, smallerSize) : [])) ?? '';
    }),
  }));
  const columns = [...libraryColumns, ...ratios.filter(({ cells }) => cells.some(Boolean))];
  const rows = workloads.map(({ title }, index) => [title, ...columns.map(({ cells }) => cells[index])]);
  return `## ${suites[suite].title(size)}\n\n${table(['Workload', ...columns.map(({ header }) => header)], rows)}`;
}

function soloSection(results, options) {
  const rows = distinct(results.map(({ workload }) => workload)).map((workload) => [
    workload.title,
    ...options.sizes.map((size) =>
      cell(
        results.find((result) => result.workload === workload && result.size === size),
        options,
      ),
    ),
  ]);
  const header = ['Workload', ...options.sizes.map((size) => `${count(size)} books`)];
  return `## headwaters alone\n\n${table(header, rows)}`;
}

/** The results of one run, as Markdown. */
export function report(results, options) {
  const isPaired = options.libraries.some(({ role }) => role === 'baseline');
  const isSolo = ({ workload }) => !isPaired && workload.only?.length === 1;
  const solo = results.filter(isSolo);
  const compared = results.filter((result) => !isSolo(result));
  const comparisons = Object.keys(suites).flatMap((suite) =>
    distinct(compared.filter(({ workload }) => workload.suite === suite).map(({ size }) => size)).map(
      (size) => comparison(suite, size, compared, options),
    ),
  );
  return [heading(results, options), ...comparisons, solo.length > 0 && soloSection(solo, options)]
    .filter(Boolean)
    .join('\n\n');
}

import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { median } from '../harness/measure.js';
import { amount, count, table } from '../report/format.js';
import { traceSaves } from './trace.js';

const usage = `Usage: npm run bench:storage -- [flags]

  --sizes a,b       numbers of books, in whole thousands (default 10000,100000)
  --page-size n     books in each provider (default 50)
  --against folder  a built checkout of headwaters to measure too, as "baseline"
  --only name       headwaters, "TanStack Query" or baseline`;

const ROUNDS = 21;
const RESTORES = 5;

const here = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const time = (value) => amount({ value, workload: {} });

function refuse(message) {
  console.error(`${message}\n\n${usage}`);
  process.exit(2);
}

function readFlags() {
  const options = {
    sizes: { type: 'string', default: '10000,100000' },
    'page-size': { type: 'string', default: '50' },
    against: { type: 'string' },
    only: { type: 'string' },
  };
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    refuse(error.message);
  }
}

const flags = readFlags();
const scenes = flags.sizes
  .split(',')
  .map(Number)
  .map((size) => ({ size, pageSize: Math.min(Number(flags['page-size']), size), rounds: ROUNDS }));
if (!scenes.every(({ size, pageSize }) => pageSize > 0 && size % 1000 === 0 && size % pageSize === 0))
  refuse('Each size must be a positive multiple of 1000, and of the page size.');
const libraries = [
  { name: 'headwaters', adapter: 'headwaters', checkout: here('../..') },
  { name: 'TanStack Query', adapter: 'tanstack-query' },
  ...(flags.against
    ? [
        {
          name: 'baseline',
          adapter: 'headwaters',
          checkout: resolve(process.env.INIT_CWD ?? '', flags.against),
        },
      ]
    : []),
].filter(({ name }) => name === (flags.only ?? name));
if (!libraries.length) refuse(`--only has no "${flags.only}".`);
for (const { checkout } of libraries)
  if (checkout && !existsSync(join(checkout, 'dist/persist.js')))
    refuse(`${checkout} is not built. Run \`npm run build\` there.`);

async function bundle({ adapter, checkout }) {
  const built = checkout && {
    headwaters: join(checkout, 'dist/index.js'),
    'headwaters/persist': join(checkout, 'dist/persist.js'),
  };
  const { outputFiles } = await build({
    entryPoints: [here('page.js')],
    alias: { library: here(`${adapter}.js`), ...built },
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    tsconfigRaw: {},
  });
  return outputFiles[0].text;
}

function findChromium() {
  const { CHROMIUM_PATH, PATH = '' } = process.env;
  const found =
    CHROMIUM_PATH ??
    PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH to its executable.');
  return found;
}

/** In a new profile on disk: a private one would keep IndexedDB in memory. */
async function measure(url, scene) {
  const folder = await mkdtemp(join(tmpdir(), 'headwaters-bench-'));
  const context = await chromium.launchPersistentContext(folder, {
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  try {
    const page = await context.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    const step = (name) => page.evaluate(([name, scene]) => window.steps[name](scene), [name, scene]);
    await page.goto(url);
    const [all] = await traceSaves(context.browser(), page, () => step('fill'));
    const ones = await traceSaves(context.browser(), page, () => step('change'));
    const restores = [];
    while (restores.length < RESTORES) {
      await page.reload();
      restores.push(await step('restore'));
    }
    if (errors.length) throw errors[0];
    return [median(ones.map(({ total }) => total)), all.total, all.longest, median(restores)];
  } finally {
    await context.close();
    await rm(folder, { recursive: true });
  }
}

let script;
const server = createServer(({ url }, response) =>
  response.end(url === '/page.js' ? script : '<!doctype html><script src="/page.js"></script>'),
);
await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
const rows = [];
try {
  for (const scene of scenes) {
    for (const library of libraries) {
      console.error(`${library.name}, ${count(scene.size)} books`);
      script = await bundle(library);
      const figures = await measure(`http://127.0.0.1:${server.address().port}/`, scene);
      rows.push([count(scene.size), library.name, ...figures.map(time)]);
    }
  }
} finally {
  server.close();
}
console.log(
  table(
    [
      'Books',
      'Library',
      'Save after one change',
      'First save',
      'Its longest task',
      'First page after a reload',
    ],
    rows,
  ),
);

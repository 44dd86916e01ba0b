// Times enqueuing, restoring and draining a queue in Chromium's IndexedDB: `tsx bench/outbox/run.ts [SIZE…]`.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import type { Page } from 'playwright-core';
import { launchChromium } from '../../test/e2e/support/chromium.js';

const WORKLOADS = ['one edit a row', 'edits of one row', 'new rows'];
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 10_000];
const pathOf = (file: string) => fileURLToPath(new URL(file, import.meta.url));
const [script] = buildSync({
  entryPoints: [pathOf('page.js')],
  tsconfig: pathOf('../../tsconfig.json'),
  define: { 'process.env.NODE_ENV': '"production"' },
  bundle: true,
  write: false,
}).outputFiles;

const browser = await launchChromium();
const session = await browser.newBrowserCDPSession();

async function processorSeconds(): Promise<Map<number, number>> {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return new Map(processInfo.map(({ id, cpuTime }) => [id, cpuTime]));
}

/** A busy machine stretches the elapsed time, and hardly changes that on the processor. */
async function timed(page: Page, code: string): Promise<string> {
  const before = await processorSeconds();
  const start = performance.now();
  await page.evaluate(code);
  const elapsed = (performance.now() - start) / 1000;
  const used = [...(await processorSeconds())].reduce(
    (sum, [id, now]) => sum + now - (before.get(id) ?? 0),
    0,
  );
  return `${used.toFixed(1)} s (${elapsed.toFixed(1)} s)`;
}

console.log(`Chromium ${browser.version()}. Processor time in all of its processes (elapsed time).\n`);
console.log('| Writes | Count | Enqueue | Restore | Drain |\n| --- | --: | --: | --: | --: |');
for (const workload of WORKLOADS) {
  for (const size of sizes) {
    const context = await browser.newContext();
    const page = await context.newPage();
    page.on('pageerror', (error) => {
      console.error(error);
      process.exitCode = 1;
    });
    // Nothing is requested: the address only gives the page an origin that has Web Locks.
    await context.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
    const load = () =>
      page.goto('http://localhost/').then(() => page.addScriptTag({ content: script!.text }));
    await load();
    await page.evaluate(`openApp(${size}, 0)`);
    const cells = [await timed(page, `enqueue(${JSON.stringify(workload)}, ${size})`)];
    await load();
    cells.push(await timed(page, `openApp(${size}, ${size})`), await timed(page, `drain(${size})`));
    console.log(`| ${[workload, size.toLocaleString('en'), ...cells].join(' | ')} |`);
    await context.close();
  }
}
await browser.close();

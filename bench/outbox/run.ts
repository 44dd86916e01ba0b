// Times enqueuing, restoring and draining a queue in Chromium's IndexedDB: `tsx bench/outbox/run.ts [SIZE…]`.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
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
console.log(`Chromium ${browser.version()}\n`);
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
    const enqueue = await page.evaluate<number>(`enqueue(${JSON.stringify(workload)}, ${size})`);
    await load();
    const { restore, drain } = await page.evaluate<{ restore: number; drain: number }>(
      `restoreAndDrain(${size})`,
    );
    const cells = [enqueue, restore, drain].map((ms) => `${(ms / 1000).toFixed(2)} s`);
    console.log(`| ${[workload, size.toLocaleString('en'), ...cells].join(' | ')} |`);
    await context.close();
  }
}
await browser.close();

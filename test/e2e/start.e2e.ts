import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { generateCatalog } from '../../examples/books/backend/index.js';

/** What `npm start` runs, as one process so that it can be stopped. */
function start(...options: string[]) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'examples/books/server/main.ts', ...options], {
    env: { ...process.env, NODE_ENV: undefined },
  });
  const run = { output: '', exitCode: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (run.output += text));
  onTestFinished(async () => {
    child.kill();
    await run.exitCode;
  });
  return run;
}

async function refusal(...options: string[]) {
  const run = start(...options);
  expect(await run.exitCode).toBe(1);
  expect(run.output.trim().split('\n')).toHaveLength(1);
  return run.output;
}

function fileWith(content: string) {
  const folder = mkdtempSync(join(tmpdir(), 'books-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'books.json'), content);
  return join(folder, 'books.json');
}

test('it prints its address, and serves the app and the given catalogue there', async () => {
  const catalog = generateCatalog({ size: 3, seed: 9 });
  const run = start('--port', '0', '--catalog', fileWith(JSON.stringify(catalog)));
  const address = /http:\/\/localhost:\d+/;
  await expect.poll(() => run.output).toMatch(address);
  const [url] = address.exec(run.output)!;

  expect(await (await fetch(`${url}/books/2`)).text()).toContain('<title>Flyleaf</title>');
  expect(await (await fetch(`${url}/api/books/2`)).json()).toMatchObject({ title: catalog[1]!.title });
  expect((await fetch(`${url}/api/nothing`)).status).toBe(404);
});

test('it explains a taken port', async () => {
  const squatter = createServer().listen(0, 'localhost');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { port } = squatter.address() as AddressInfo;
  expect(await refusal('--port', String(port))).toContain(`port ${port}: another program is using it`);
});

test('it explains a bad catalogue', async () => {
  expect(await refusal('--catalog', fileWith('[{"id":'))).toContain('Cannot load the catalogue');
});

test('it explains a bad option', async () => {
  expect(await refusal('--port', 'eighty')).toContain('--port must be a whole number');
  expect(await refusal('--prot')).toContain('The options are --catalog FILE and --port NUMBER');
});

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { compileAngular } from '../tools/angular-plugin.js';

const cwd = fileURLToPath(new URL('..', import.meta.url));

test.each([
  ['vue-tsc', '--noEmit'],
  ['svelte-check', '--tsconfig', 'tsconfig.svelte.json', '--fail-on-warnings'],
])("%s accepts the screens, the tests and the docs' snippets", (...command) => {
  const { status, stdout, stderr } = spawnSync('npx', ['--no', '--', ...command], { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
});

test("Angular's compiler accepts the templates of the screen and the docs", () => {
  const files = [...compileAngular().keys()].join();
  expect(files).toContain('angular/books-screen.component.ts');
  expect(files).toContain('snippets/angular/book-title.component.ts');
});

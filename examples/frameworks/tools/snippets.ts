import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { snippetsOf } from '../../../test/docs/markdown.js';

// Not in the top dist/, which Vitest takes for its own and leaves uncompiled.
const folder = fileURLToPath(new URL('../test/dist/snippets', import.meta.url));
const EXTENSIONS: Record<string, string> = { ts: 'ts', typescript: 'ts', vue: 'vue', svelte: 'svelte' };

/** Writes the docs' snippets to files. One whose first line is a comment with a file's name gets that name. */
export function setup(): void {
  rmSync(folder, { recursive: true, force: true });
  for (const framework of ['vue', 'svelte', 'angular', 'solid']) {
    mkdirSync(`${folder}/${framework}`, { recursive: true });
    for (const { code, language, line } of snippetsOf(`docs/${framework}.md`)) {
      if (!(language in EXTENSIONS)) continue;
      const name = /^(?:\/\/|<!--) ([\w.-]+\.(?:ts|vue|svelte))\b/.exec(code)?.[1];
      writeFileSync(`${folder}/${framework}/${name ?? `line-${line}.${EXTENSIONS[language]}`}`, code);
    }
  }
  // The other pages use the data layer of Vue's.
  for (const framework of ['svelte', 'angular']) {
    copyFileSync(`${folder}/vue/books.ts`, `${folder}/${framework}/books.ts`);
  }
}

import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publicNames, type Entry } from '../../test/types/public-names.js';
import { run, runNode } from './shell.js';

/** What the entries that need a framework import. */
export const FRAMEWORKS_OF: Partial<Record<Entry, string[]>> = {
  'headwaters/react': ['react'],
  'headwaters/react/ssr': ['react'],
  'headwaters/next': ['next', 'react'],
  'headwaters/vue': ['vue'],
  'headwaters/svelte': ['svelte'],
  'headwaters/angular': ['@angular/core'],
};

/** The name of an entry's files in dist/. */
export function fileOf(entry: Entry): string {
  return entry.split('/').slice(1).join('-') || 'index';
}

/** By `import` and by `require`, the entry works with the main one's core and exports its public names. */
export function checkEntry(app: string, entry: Entry): void {
  // Svelte and Angular are ES modules alone, so only a newer Node can require what imports them.
  const needsEsm = entry === 'headwaters/svelte' || entry === 'headwaters/angular';
  copyFileSync(new URL('probe.js', import.meta.url), join(app, 'probe.js'));
  for (const loader of ['import', 'require']) {
    const args = ['probe.js', loader, entry, import.meta.resolve('happy-dom')];
    const names: unknown = JSON.parse(needsEsm ? run(app, process.execPath, ...args) : runNode(app, ...args));
    assert.deepEqual(names, publicNames[entry].values.toSorted());
  }
}

export function checkUseClient(app: string): void {
  for (const file of ['react', 'react-ssr', 'next'].flatMap((name) => [`${name}.js`, `${name}.cjs`])) {
    const code = readFileSync(join(app, 'node_modules/headwaters/dist', file), 'utf8');
    assert.ok(/^(['"])use client\1/.test(code), `${file} starts with: ${code.slice(0, 40)}`);
  }
}

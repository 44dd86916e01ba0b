import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publicNames, type Entry } from '../../test/types/public-names.js';
import { runNode } from './shell.js';

/** By `import` and by `require`, the entry works with the main one's core and exports its public names. */
export function checkEntry(app: string, entry: Entry): void {
  copyFileSync(new URL('probe.js', import.meta.url), join(app, 'probe.js'));
  for (const loader of ['import', 'require']) {
    const names: unknown = JSON.parse(
      runNode(app, 'probe.js', loader, entry, import.meta.resolve('happy-dom')),
    );
    assert.deepEqual(names, publicNames[entry].values.toSorted());
  }
}

export function checkUseClient(app: string): void {
  for (const file of ['react.js', 'react.cjs']) {
    const code = readFileSync(join(app, 'node_modules/headwaters/dist', file), 'utf8');
    assert.ok(/^(['"])use client\1/.test(code), `${file} starts with: ${code.slice(0, 40)}`);
  }
}

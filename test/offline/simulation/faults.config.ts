import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vitest/config';
import { FAULTS } from './faults.js';

const root = fileURLToPath(new URL('../../..', import.meta.url));

function putIn([file, right, wrong]: (typeof FAULTS)[string]): Plugin {
  return {
    name: 'fault',
    enforce: 'pre',
    transform(code, id) {
      if (!id.endsWith(`/src/offline/${file}`)) return;
      if (!code.includes(right)) throw new Error(`${file} no longer has "${right}". Update faults.ts.`);
      return code.replace(right, wrong);
    },
  };
}

export default defineConfig({
  test: {
    projects: Object.entries(FAULTS).map(([name, fault]) => ({
      root,
      plugins: [putIn(fault)],
      resolve: { tsconfigPaths: true },
      test: { name, include: ['test/offline/simulation/faults.check.ts'], testTimeout: 600_000 },
    })),
  },
});

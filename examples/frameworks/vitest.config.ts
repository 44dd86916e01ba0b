import solid from 'vite-plugin-solid';
import { defineConfig, mergeConfig } from 'vitest/config';
import { compilers } from './tools/compilers.js';

// Only a failure waits this long; a busy machine must not be one.
const patience = { testTimeout: 300_000, hookTimeout: 300_000, expect: { poll: { timeout: 30_000 } } };

export default defineConfig({
  test: {
    globalSetup: 'tools/snippets.ts',
    onConsoleLog: (log) => !log.startsWith('Angular is running in development mode'),
    projects: [
      mergeConfig(compilers(), {
        plugins: [solid({ include: '**/solid/*.jsx' })],
        resolve: { conditions: ['browser'] },
        test: { ...patience, name: 'dom', environment: 'happy-dom', include: ['test/**/*.dom.test.*'] },
      }),
      mergeConfig(compilers(), {
        test: { ...patience, name: 'node', include: ['test/**/*.node.test.*'] },
      }),
    ],
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    include: ['test/e2e/**/*.e2e.ts'],
    // One worker for all the files, so that they share one server and one browser.
    isolate: false,
    maxWorkers: 1,
    // Only a failure waits this long; a busy machine must not be one.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});

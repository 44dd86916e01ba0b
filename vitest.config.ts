import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { tsconfigPaths: true },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    // The leak tests force garbage collection.
    execArgv: ['--expose-gc'],
    testTimeout: 30_000,
  },
});

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: {
    tsconfigPaths: true,
    alias: { 'next/navigation.js': fileURLToPath(new URL('test/ssr/next-navigation.ts', import.meta.url)) },
  },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    // The leak tests force garbage collection.
    execArgv: ['--expose-gc'],
    testTimeout: 30_000,
  },
});

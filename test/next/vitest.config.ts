import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/next/*.e2e.ts'],
    // Only a failure waits this long; a busy machine must not be one.
    testTimeout: 240_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 30_000 } },
  },
});

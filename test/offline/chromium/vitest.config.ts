import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/offline/chromium/*.e2e.ts'],
    // Only a failure waits this long; a busy machine must not be one.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000 } },
  },
});

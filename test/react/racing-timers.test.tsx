// @vitest-environment happy-dom
// The other suites again, with an hour of fake timers between each answer and the render that follows it.
import { act } from '@testing-library/react';
import { describe, vi } from 'vitest';

vi.mock('./support.js', async (importOriginal) => {
  const support = await importOriginal<typeof import('./support.js')>();
  const remote = (options?: Parameters<typeof support.remote>[0]) => {
    const made = support.remote(options);
    const settle = (how: 'resolve' | 'reject') => (outcome: any) =>
      act(async () => {
        made.requests.at(-1)![how](outcome);
        await vi.advanceTimersByTimeAsync(3_600_000);
      });
    return { ...made, answer: settle('resolve'), refuse: settle('reject') };
  };
  return { ...support, remote };
});

describe.each(['boundaries', 'promises', 'scope', 'suspense', 'uncommitted', 'watch'])(
  '%s',
  async (suite) => {
    await import(`./${suite}.test.tsx`);
  },
);

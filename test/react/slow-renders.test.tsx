// @vitest-environment happy-dom
// The other suites again, on a device where each hook has slow siblings before and after it.
import { describe, vi } from 'vitest';

vi.mock('headwaters/react', async (importOriginal) => {
  const bindings = await importOriginal<Record<string, (...args: unknown[]) => unknown>>();
  const slowly =
    (hook: (...args: unknown[]) => unknown) =>
    (...args: unknown[]) => {
      vi.advanceTimersByTime(15_000);
      try {
        return hook(...args);
      } finally {
        vi.advanceTimersByTime(15_000);
      }
    };
  const entries = Object.entries(bindings);
  return Object.fromEntries(
    entries.map(([name, each]) => [name, name.startsWith('use') ? slowly(each) : each]),
  );
});

// Not the suite of `Pause`, whose provider polls.
const suites = ['activity', 'boundaries', 'consumer', 'keep-previous', 'listen', 'promises'];
describe.each([...suites, 'scope', 'suspense', 'uncommitted', 'watch'])('%s', async (suite) => {
  await import(`./${suite}.test.tsx`);
});

import { expect, test } from 'vitest';
import { simulate } from './history.js';

/** `OUTBOX_SEEDS=1-5000` runs more, and `OUTBOX_SEEDS=17` one. */
const [first = 1, last = first] = (process.env.OUTBOX_SEEDS ?? '1-50').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

test(
  'each saved write is applied once, listed or erased, and every tab ends equal to the server',
  { timeout: 30_000 + seeds.length * 10_000 },
  async () => {
    const failures: string[] = [];
    let total = 0;
    for (const seed of seeds) {
      const { problems, log, applied } = await simulate(seed);
      total += applied;
      if (problems.length)
        failures.push(`seed ${seed}: ${[...problems, ...(last > first ? [] : log)].join('\n')}`);
      if (failures.length === 10) break;
    }
    expect(failures).toEqual([]);
    expect(total).toBeGreaterThan(seeds.length);
  },
);

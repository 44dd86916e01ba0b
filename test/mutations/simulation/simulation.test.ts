import fc from 'fast-check';
import { afterEach, beforeEach, test, vi } from 'vitest';
import rareHistories from './fixtures/rare-histories.json';
import { World, type Step } from './world.js';

const HISTORIES = process.env.MODE === 'soak' ? 100_000 : 500;

const pick = fc.nat(13);
const fails = fc.nat(3).map((roll) => roll === 3);
const picking = (type: string) => fc.record({ type: fc.constant(type), pick });
const writing = (type: string) => fc.record({ type: fc.constant(type), pick, fails });

const step = fc.oneof(
  { weight: 4, arbitrary: picking('toggle') },
  { weight: 5, arbitrary: picking('refresh') },
  { weight: 6, arbitrary: picking('serve') },
  { weight: 14, arbitrary: picking('deliver') },
  {
    weight: 12,
    arbitrary: fc.record({
      type: fc.constant('update'),
      pick,
      edit: fc.constantFrom('title', 'slow title', 'favourite', 'like'),
      reply: fc.constantFrom('whole', 'partial', 'empty'),
      fails,
    }),
  },
  { weight: 2, arbitrary: writing('create') },
  { weight: 2, arbitrary: writing('delete') },
  { weight: 3, arbitrary: fc.record({ type: fc.constant('wait'), ms: fc.constantFrom(1, 400_000) }) },
  { weight: 1, arbitrary: fc.record({ type: fc.constant('reset') }) },
) as fc.Arbitrary<Step>;

const history = fc.record({
  reordersWrites: fc.boolean(),
  opened: fc.uniqueArray(fc.nat(6), { minLength: 1 }),
  steps: fc.array(step, { maxLength: 60, size: 'max' }),
  lastOrder: pick,
});

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

type History = typeof history extends fc.Arbitrary<infer T> ? T : never;

async function play({ reordersWrites, opened, steps, lastOrder }: History) {
  const world = new World(reordersWrites);
  try {
    for (const view of opened) await world.take({ type: 'toggle', pick: view });
    await world.take({ type: 'deliver', pick: 0 });
    for (const each of steps) await world.take(each);
    await world.finish(lastOrder);
  } finally {
    world.dispose();
  }
}

test(`the client stays right through ${HISTORIES} random histories`, { timeout: HISTORIES * 200 }, () =>
  fc.assert(fc.asyncProperty(history, play), {
    seed: Number(process.env.SEED ?? 20261220),
    numRuns: HISTORIES,
  }),
);

// Races that a few hundred random histories seldom reach.
test.each(Object.entries(rareHistories))('the client stays right when %s', (_, rare) =>
  play(rare as History),
);

import { expect, test } from 'vitest';
import rareHistories from './fixtures/rare-histories.json';
import { checkRaces, checkTurns, countWrongWithoutTurns, play, type History } from './histories.js';

const SLOW = { timeout: 600_000 };

test('the client stays right through 500 random histories', SLOW, () => checkRaces(500));

test('with turns, 200 histories end equal to a server that reorders and gives no versions', SLOW, () =>
  checkTurns(200),
);

test('without turns, some of those histories do not', SLOW, async () => {
  expect(await countWrongWithoutTurns(100)).toBeGreaterThan(0);
});

// Races that a few hundred random histories seldom reach.
test.each(Object.entries(rareHistories))('the client stays right when %s', (_, rare) =>
  play(rare as History),
);

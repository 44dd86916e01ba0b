// Random histories, and the two claims that are checked on them.
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { World, type Setting, type Step } from './world.js';

export interface History extends Setting {
  /** The views that are listened to from the start. */
  opened: number[];
  /** No answer comes before the first step. */
  startsCold?: boolean;
  steps: Step[];
  lastOrder: number;
}

const pick = fc.nat(13);
const oneInFour = fc.nat(3).map((roll) => roll === 3);
const stepOf = (type: Step['type'], more: object = { pick }) =>
  fc.record({ type: fc.constant(type), ...more });

const step = fc.oneof(
  { weight: 4, arbitrary: stepOf('toggle') },
  { weight: 5, arbitrary: stepOf('refresh') },
  { weight: 6, arbitrary: stepOf('serve') },
  { weight: 14, arbitrary: stepOf('deliver') },
  {
    weight: 12,
    arbitrary: stepOf('update', {
      pick,
      edit: fc.constantFrom('title', 'slow title', 'favourite', 'like'),
      reply: fc.constantFrom('whole', 'partial', 'empty'),
      fails: oneInFour,
      isBlind: oneInFour,
    }),
  },
  { weight: 3, arbitrary: stepOf('create', { pick, fails: oneInFour, reusesId: fc.boolean() }) },
  { weight: 2, arbitrary: stepOf('delete', { pick, fails: oneInFour }) },
  { weight: 3, arbitrary: stepOf('wait', { ms: fc.constantFrom(1, 400_000) }) },
  { weight: 1, arbitrary: stepOf('reset', {}) },
) as fc.Arbitrary<Step>;

const histories = (...settings: Setting[]): fc.Arbitrary<History> =>
  fc
    .record({
      setting: fc.constantFrom(...settings),
      opened: fc.uniqueArray(fc.nat(6), { minLength: 1 }),
      startsCold: oneInFour,
      steps: fc.array(step, { maxLength: 60, size: 'max' }),
      lastOrder: pick,
    })
    .map(({ setting, ...rest }) => ({ ...setting, ...rest }));

/** Throws if the client is ever wrong. `judge` is given the last comparison with the server to make. */
export async function play(history: History, judge = (compare: () => void) => compare()) {
  const world = new World(history);
  try {
    for (const view of history.opened) await world.take({ type: 'toggle', pick: view });
    if (!history.startsCold) await world.take({ type: 'deliver', pick: 0 });
    for (const each of history.steps) await world.take(each);
    await world.deliverAll(history.lastOrder);
    judge(() => world.compareWithServer());
    world.letGo();
  } finally {
    world.dispose();
  }
  // What is held weakly cannot be collected before the event loop turns.
  await setImmediate();
}

function check(arbitrary: fc.Arbitrary<History>, numRuns: number, act: (history: History) => Promise<void>) {
  let played = 0;
  const property = fc.asyncProperty(arbitrary, async (history) => {
    await act(history);
    if (++played % 10_000 === 0) console.log(`${played} played`);
  });
  return fc.assert(property, { seed: Number(process.env.SEED ?? 20261220), numRuns });
}

/** Without turns, against a server that keeps the order of writes, or reorders them and gives versions. */
export function checkRaces(count: number) {
  return check(histories({ reordersWrites: false }, { reordersWrites: true }), count, play);
}

const unordered = histories(
  { reordersWrites: true, givesVersions: false, turns: 'by entity' },
  { reordersWrites: true, givesVersions: false, turns: 'by key' },
);

/** With turns, against a server that reorders writes and gives no versions. */
export function checkTurns(count: number) {
  return check(unordered, count, play);
}

/** How many of those same histories end unlike the server when no run takes its turn. */
export async function countWrongWithoutTurns(count: number) {
  let wrong = 0;
  const judge = (compare: () => void) => {
    try {
      compare();
    } catch (error) {
      if (!(error instanceof assert.AssertionError)) throw error;
      wrong++;
    }
  };
  await check(unordered, count, (history) => play({ ...history, turns: 'none' }, judge));
  return wrong;
}

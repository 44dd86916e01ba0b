// Run by faults.config.ts, once with each fault.
import { expect, test } from 'vitest';
import { simulate } from './history.js';

const MOST_SEEDS = 1000;

test('the simulation catches it', async ({ task }) => {
  let problem: string | undefined;
  for (let seed = 1; seed <= MOST_SEEDS && !problem; seed++) {
    [problem] = (await simulate(seed)).problems;
    if (problem) console.log(`${task.file.projectName}: seed ${seed}: ${problem.slice(0, 100)}`);
  }
  expect(problem).toBeDefined();
});

// The long run of the simulation. It is bundled, since a test runner's module loader would be most of its time.
import assert from 'node:assert/strict';
import { checkRaces, checkTurns, countWrongWithoutTurns } from './histories.js';

const count = Number(process.env.HISTORIES ?? 100_000);

const parts: Record<string, () => Promise<string>> = {
  async races() {
    await checkRaces(count);
    return `${count} of ${count} histories were right throughout`;
  },
  async turns() {
    await checkTurns(count);
    return `${count} of ${count} histories ended equal to the server`;
  },
  async 'no-turns'() {
    const sample = Math.ceil(count / 10);
    const wrong = await countWrongWithoutTurns(sample);
    assert.ok(wrong > 0, 'No history needed turns, so the simulation shows nothing about them.');
    return `${wrong} of ${sample} histories ended unlike the server`;
  },
};

const chosen = process.argv.slice(2);
for (const name of chosen.length ? chosen : Object.keys(parts)) {
  const part = parts[name] ?? assert.fail(`The parts are: ${Object.keys(parts).join(', ')}.`);
  console.log(`${name}: ${await part()}`);
}

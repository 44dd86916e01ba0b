import { setImmediate, setTimeout } from 'node:timers/promises';

/** Long enough that a fast operation's sample includes its share of garbage collection. */
const batchMilliseconds = 10;
/** Long enough that few samples start with cold caches. */
const turnMilliseconds = 100;
const wantedSamples = 5;

export function median(values) {
  const sorted = values.toSorted((first, second) => first - second);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The median time of an operation in milliseconds, after a warm-up.
 *
 * `plan(step)` prepares one operation and returns `{ run, check }`. Only `run` is timed, and `check`
 * follows every run at once, so a value that arrives after the clock has stopped fails it.
 */
export async function measureTime(plan, { seconds, passTurn }) {
  let step = 0;
  let turnBegan = performance.now();
  let earlierTurns = 0;
  const elapsed = () => (earlierTurns + performance.now() - turnBegan) / 1000;

  async function sample() {
    const end = performance.now() + batchMilliseconds;
    let total = 0;
    let count = 0;
    do {
      const { run, check } = await plan(step++);
      const start = performance.now();
      const pending = run();
      if (pending) await pending;
      total += performance.now() - start;
      count++;
      check();
    } while (performance.now() < end);
    // Lets a library's timers run, as they would between a user's actions.
    await setImmediate();
    if (performance.now() - turnBegan > turnMilliseconds) {
      earlierTurns += performance.now() - turnBegan;
      passTurn();
      turnBegan = performance.now();
    }
    return total / count;
  }

  do await sample();
  while (elapsed() < seconds / 2);

  // A slow operation settles for fewer samples, to keep the whole run short.
  const end = elapsed() + seconds;
  const samples = [];
  do samples.push(await sample());
  while (elapsed() < end || (samples.length < wantedSamples && elapsed() < end + 4 * seconds));
  return { value: median(samples), samples: samples.length };
}

/** The bytes in use, once what is freed at the end of a tick has gone too. */
export async function settledHeap() {
  for (let round = 0; round < 3; round++) {
    await setTimeout(5);
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/**
 * The bytes that `open(size)` retains. A small app is opened first so that compiled code is not
 * counted, and stays open so that its release cannot be subtracted.
 */
export async function measureHeap(open, size) {
  const warmUp = await open(1000);
  const before = await settledHeap();
  const app = await open(size);
  const after = await settledHeap();
  app.close();
  warmUp.close();
  return { value: after - before };
}

// The process of one library at one size. It asks its parent before each step, so that the libraries
// take turns and a stuck one can be ended.
import { readSync, writeSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { workloads } from '../workloads/index.js';
import { pinMainThread } from './pin.js';
import { loadScene } from './scene.js';

const { bundle, names, ...settings } = JSON.parse(process.argv[2]);

// Written synchronously, because the next step may never yield to the event loop.
const tell = (message) => writeSync(3, `${JSON.stringify(message)}\n`);

/** Blocks, so that no timer of this library runs in another's turn. */
function waitForTurn(step) {
  tell({ step });
  const isOrphan = readSync(0, Buffer.alloc(1)) === 0;
  if (isOrphan) process.exit(1);
}

const job = {
  ...settings,
  adapter: await import(pathToFileURL(bundle)),
  passTurn: () => waitForTurn('measuring'),
};

// Node ends without a word when all that is left is a promise that cannot settle.
process.once('beforeExit', () => console.error('A listener never got the value that was awaited.'));

pinMainThread();

let layout;
let scene;
for (const name of names) {
  const workload = workloads.find((candidate) => candidate.name === name);
  if (workload.layout && job.adapter.lacks?.(workload.layout(job.size).kind)) {
    tell({ result: { problem: 'lacking' } });
    continue;
  }
  // Neighbours with one layout share a scene: a slow peer takes seconds to load it.
  if (workload.layout !== layout) {
    scene?.app.close();
    scene = undefined;
    layout = workload.layout;
    waitForTurn('loading');
    if (layout) scene = await loadScene(layout, job);
  }
  globalThis.gc();
  job.passTurn();
  tell({ result: await workload.measure(job, scene) });
}
// Some libraries leave timers behind.
process.exit(0);

import { setImmediate as nextTurn } from 'node:timers/promises';

/** Collects garbage. A `WeakRef` keeps its target until the turn ends, so this takes several turns. */
export async function collectGarbage() {
  for (let round = 0; round < 4; round++) {
    await nextTurn();
    globalThis.gc!();
  }
}

/** How many of the objects are still in memory after a collection. */
export async function survivors(objects: readonly WeakRef<object>[]) {
  await collectGarbage();
  return objects.filter((object) => object.deref()).length;
}

/** The bytes of heap that `work` leaves behind. */
export async function retainedBytes(work: () => unknown) {
  await collectGarbage();
  const before = process.memoryUsage().heapUsed;
  await work();
  await collectGarbage();
  return process.memoryUsage().heapUsed - before;
}

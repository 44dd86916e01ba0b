import type { Target } from '../api/types.js';
import type { Scope } from '../nodes/scope.js';
import { targetOf } from '../nodes/target.js';

/** How many microtasks code that has awaited one load may take to start the next. */
const WATERFALL_GAP = 100;

/** Resolves once `isDone` holds, which is asked whenever a task starts or ends. */
export async function untilTasks({ tasks, scheduler }: Scope, isDone: () => boolean): Promise<void> {
  scheduler.retryTimers.countWaiter(1);
  while (!isDone()) {
    await new Promise<void>((resolve) => {
      const watcher = (): void => {
        tasks.watchers.delete(watcher);
        resolve();
      };
      tasks.watchers.add(watcher);
    });
  }
  scheduler.retryTimers.countWaiter(-1);
}

/** Whether nothing is under way in a container, its descendants or its ancestors, whose state it shares. */
function isQuiet(scope: Scope): boolean {
  for (const tasks of [scope.tasks.loads, scope.tasks.runs]) {
    for (const owner of tasks.values()) {
      if (owner.lineage.includes(scope) || scope.lineage.includes(owner)) return false;
    }
  }
  return true;
}

async function waitForQuiet(scope: Scope): Promise<void> {
  for (let calm = 0; calm < WATERFALL_GAP; calm++) {
    if (!isQuiet(scope)) {
      await untilTasks(scope, () => isQuiet(scope));
      calm = 0;
    }
    await Promise.resolve();
  }
}

/**
 * Resolves once no load or run is under way or about to start. It waits out waterfalls and retries,
 * but not polling or open streams. For tests and servers.
 */
export function settled(target: Target): Promise<void> {
  return waitForQuiet(targetOf(target).scope);
}

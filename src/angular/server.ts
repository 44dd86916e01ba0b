import { PLATFORM_ID, PendingTasks, untracked, type Injector } from '@angular/core';
import { settled, type Scope } from '../graph/index.js';

/**
 * On a server, gives the function that holds the render back until the container has settled.
 * A browser gets none, since a slow load there would put off all that waits for a stable app.
 */
export function prepareServerWait(injector: Injector, scope: Scope): (() => void) | undefined {
  if (injector.get<unknown>(PLATFORM_ID, null) !== 'server') return;
  const tasks = injector.get(PendingTasks);
  let isWaiting = false;
  async function wait(): Promise<void> {
    isWaiting = true;
    await settled(scope);
    isWaiting = false;
  }
  return () => void (isWaiting || untracked(() => tasks.run(wait)));
}

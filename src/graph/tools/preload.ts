import type { AsyncProvider, Target } from '../api/types.js';
import { quiet } from '../data/promises.js';
import { check } from '../errors.js';
import { AsyncDefinition } from '../loading/async-definition.js';
import { AsyncNode } from '../loading/async-node.js';
import { targetOf } from '../nodes/target.js';
import { startWeakTimer } from '../platform/timers.js';

/** How long a result waits for its screen, where the provider's `keepAlive` would not keep it at all. */
const GRACE = 30_000;

const EXPECTED = 'an async provider (call a family to get one)';

function keepForScreen(node: AsyncNode): void {
  if (node.keepAlive || !node.ref?.mounted || node.usage.mode === 'listened') return;
  const release = node.usage.hold('kept');
  const cancel = startWeakTimer(GRACE, release);
  const end = (): void => {
    cancel();
    release();
  };
  // A screen that has come and gone has had the result.
  node.ref.onCancel(end);
  node.ref.onDispose(end);
}

/**
 * The value if it is fresh, else the load's, which it shares with one in flight. For a router's loader,
 * or a prefetch on hover: nobody has to handle the promise.
 */
export function preload<T>(target: Target, provider: AsyncProvider<T>): Promise<T> {
  const { scope, canWrite } = targetOf(target);
  check(provider instanceof AsyncDefinition, 'What is preloaded', EXPECTED);
  try {
    return scope.batch(() => {
      const node = scope.resolve(provider);
      check(node instanceof AsyncNode, 'What is preloaded', EXPECTED);
      // A failure is no result to keep, whatever the `staleTime`.
      if (canWrite && node.loaded.status === 'error' && !node.isLoading) node.invalidate();
      node.update();
      if (canWrite) node.revalidate();
      const promise = target.read<Promise<T>>(provider.future);
      promise.then(
        () => keepForScreen(node),
        () => {},
      );
      return promise;
    });
  } catch (error) {
    return quiet(Promise.reject(error));
  }
}

import { computed, getCurrentInstance, onBeforeUnmount, onMounted, shallowRef, type Ref } from 'vue';
import { unwrap, type Failure, type Listenable, type Scope } from '../graph/index.js';
import { attempt, prepareServedReads } from '../watching/index.js';

/**
 * `outcome`, but what the server saw until a component that hydrates has mounted.
 * Vue repairs no class, style or attribute that differs from the server's HTML.
 */
export function matchServer<T>(
  scope: Scope,
  getListenable: () => Listenable<T>,
  outcome: Readonly<Ref<T | Failure>>,
): Readonly<Ref<T | Failure>> {
  const instance = getCurrentInstance();
  // Only a component that hydrates has an element during its setup.
  if (!instance?.vnode.el || instance.isMounted || !scope.root.served?.size) return outcome;
  const readAsServed = prepareServedReads(scope);
  const isHydrating = shallowRef(true);
  for (const hook of [onMounted, onBeforeUnmount]) hook(() => (isHydrating.value = false));
  const hasAsyncSetup = (): boolean => !!(instance as { asyncDep?: unknown }).asyncDep;

  return computed(() => {
    const current = outcome.value;
    if (!isHydrating.value) return current;
    return attempt(() => readAsServed(getListenable(), () => unwrap(current), hasAsyncSetup()));
  });
}

import {
  computed,
  onScopeDispose,
  shallowRef,
  toRef,
  triggerRef,
  watch,
  type MaybeRefOrGetter,
  type ShallowRef,
} from 'vue';
import { unwrap, type Listenable } from '../graph/index.js';
import { Watcher, attempt } from '../watching/index.js';
import { useScope } from './container.js';
import { isOnServer, pauseWhileDeactivated, toGetter } from './setup.js';

/**
 * A read-only ref of the current value. With `keepPrevious`, while another provider has no value yet,
 * the last one's shows, with `isReloading`.
 */
export function useWatch<T>(
  listenable: MaybeRefOrGetter<Listenable<T>>,
  options?: { keepPrevious?: boolean },
): Readonly<ShallowRef<T>> {
  const scope = useScope('useWatch');
  const getter = toGetter(listenable);
  // An error passes through each `computed` as a value, because one that has thrown goes on to give its last.
  const current = computed(() => attempt(getter));
  const watcher = new Watcher(scope, () => unwrap(current.value), { keepPrevious: options?.keepPrevious });
  if (isOnServer()) return toRef(() => unwrap(watcher.read())) as ShallowRef<T>;

  const changes = shallowRef();
  const stop = watcher.follow(() => triggerRef(changes));
  const outcome = computed(() => {
    void changes.value;
    return watcher.read();
  });
  // It loads and follows the argument even while nothing reads the ref.
  watch(outcome, () => {});
  pauseWhileDeactivated(watcher);
  onScopeDispose(() => {
    stop();
    watcher.pause();
  }, true);
  return toRef(() => unwrap(outcome.value)) as ShallowRef<T>;
}

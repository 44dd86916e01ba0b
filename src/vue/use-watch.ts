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
import { unwrap, type Failure, type Listenable } from '../graph/index.js';
import { Watcher, attempt } from '../watching/index.js';
import { useScope } from './container.js';
import { matchServer } from './hydration.js';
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
  const getListenable = (): Listenable<T> => unwrap(current.value);
  const watcher = new Watcher(scope, getListenable, { keepPrevious: options?.keepPrevious });
  if (isOnServer()) return refOf(() => watcher.read());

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
  const shown = matchServer(scope, getListenable, outcome);
  return refOf(() => shown.value);
}

/** By `effect`, Pinia knows a computed from state, which it would serialise and assign to. */
function refOf<T>(read: () => T | Failure): ShallowRef<T> {
  const ref = toRef(() => unwrap(read())) as ShallowRef<T>;
  return Object.assign(ref, { effect: {} });
}

import { onScopeDispose, shallowRef, watch, type MaybeRefOrGetter } from 'vue';
import {
  checkFunction,
  selectionOf,
  type ListenOptions,
  type Listenable,
  type Listening,
  type Selection,
} from '../graph/index.js';
import { RenderGuard } from '../watching/index.js';
import { useScope } from './container.js';
import { isOnServer, pauseWhileDeactivated, toGetter } from './setup.js';

/** Calls `listener` on each change, until the component ends. It causes no render, and is silent on the server. */
export function useListen<T>(
  listenable: MaybeRefOrGetter<Listenable<T>>,
  listener: (next: T, previous: T | undefined) => void,
  options?: ListenOptions,
): void {
  const scope = useScope('useListen');
  const getter = toGetter(listenable);
  checkFunction(listener, 'A listener');
  if (isOnServer()) return;

  const guard = RenderGuard.of(scope);
  const isPaused = shallowRef(false);
  let listening: Listening<T> | undefined;
  const hear = (next: T, previous: T | undefined): void =>
    guard.tell(() => listening?.isOpen !== false && listener(next, previous));

  function listen(selection: Selection<T>): void {
    const last = listening;
    const isSameProvider = last?.source === scope.resolve(selection.definition);
    if (isSameProvider) last.resume();
    if (isSameProvider && last.selection.lens === selection.lens) return;
    // A new selector is no change of the provider, so it calls no listener.
    const fireImmediately = !!options?.fireImmediately && !isSameProvider;
    listening = scope.listen(selection, hear, { ...options, fireImmediately }) as Listening<T>;
    last?.unsubscribe();
  }

  watch(
    () => !isPaused.value && selectionOf(getter()),
    (selection) => (selection ? listen(selection) : listening?.pause()),
    { immediate: true },
  );
  pauseWhileDeactivated({ pause: () => (isPaused.value = true), resume: () => (isPaused.value = false) });
  onScopeDispose(() => listening?.unsubscribe(), true);
}

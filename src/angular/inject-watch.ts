import {
  DestroyRef,
  Injector,
  assertInInjectionContext,
  computed,
  effect,
  inject,
  signal,
  untracked,
  type Signal,
} from '@angular/core';
import { unwrap, type Listenable } from '../graph/index.js';
import { Watcher, getterOf } from '../watching/index.js';
import { scopeIn } from './container.js';
import { prepareServerWait } from './server.js';

/**
 * A signal of the current value, until the component or injector is destroyed. A function may read required
 * inputs. With `keepPrevious`, while another provider has no value yet, the last one's shows, with `isReloading`.
 */
export function injectWatch<T>(
  listenable: Listenable<T> | (() => Listenable<T>),
  options?: { keepPrevious?: boolean; injector?: Injector },
): Signal<T> {
  if (!options?.injector) assertInInjectionContext(injectWatch);
  const injector = options?.injector ?? inject(Injector);
  const scope = scopeIn(injector, 'injectWatch');
  const getter = getterOf(listenable);
  const watcher = new Watcher(scope, computed(getter), { keepPrevious: options?.keepPrevious, untracked });

  const waitOnServer = prepareServerWait(injector, scope);
  const changes = signal(0);
  const stop = watcher.follow(() => changes.update((count) => count + 1));
  const outcome = computed(() => {
    changes();
    waitOnServer?.();
    return watcher.read();
  });
  injector.get(DestroyRef).onDestroy(() => {
    stop();
    watcher.pause();
  });
  // It loads, and follows the argument, even while nothing reads the signal. A function waits for the inputs.
  if (getter === listenable) untracked(() => effect(() => void outcome(), { injector }));
  else untracked(outcome);
  return computed(() => unwrap(outcome()));
}

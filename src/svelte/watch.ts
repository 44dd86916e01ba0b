import { onMount, untrack } from 'svelte';
import { createSubscriber } from 'svelte/reactivity';
import { toStore } from 'svelte/store';
import { unwrap, type Container, type Listenable } from '../graph/index.js';
import { Watcher, attempt, checkContainer, getterOf } from '../watching/index.js';
import { getScope } from './container.js';

/**
 * An object whose `current` is reactive. It listens until its component ends or, made outside any, while an
 * effect reads it. With `keepPrevious`, while another provider has no value yet, the last one's shows, with
 * `isReloading`.
 */
export function watch<T>(
  listenable: Listenable<T> | (() => Listenable<T>),
  { keepPrevious, container }: { keepPrevious?: boolean; container?: Container } = {},
): { readonly current: T } {
  const scope = container ? checkContainer(container, 'watch') : getScope('watch');
  const watcher = new Watcher(scope, getterOf(listenable), { keepPrevious, untracked: untrack });
  let known: unknown;
  let tellReaders: (() => void) | undefined;

  /** Tells the readers if there is something new, and says whether there was. */
  function review(): boolean {
    const last = known;
    known = watcher.read();
    if (Object.is(last, known)) return false;
    untrack(() => tellReaders?.());
    return true;
  }

  // A change that leaves the value as it was may have led a selector to read other state. The readers have
  // not seen that, so the follower runs again to track it for them.
  const trackQuietChanges = createSubscriber((rerun) => watcher.follow(() => review() || rerun()));
  const startFollower = prepareEffect(() => {
    trackQuietChanges();
    review();
  });
  const trackChanges = createSubscriber((rerun) => {
    const stop = startFollower();
    tellReaders = rerun;
    return () => {
      tellReaders = undefined;
      stop();
    };
  });
  // It throws outside a component.
  attempt(() => onMount(startFollower));

  return {
    get current() {
      trackChanges();
      return unwrap(watcher.read());
    },
  };
}

/** An effect, for code without runes. The result starts it, and it runs until each start has been stopped. */
function prepareEffect(run: () => void): () => () => void {
  let isWanted = false;
  const store = toStore(() => void (isWanted && run()));
  return () => {
    isWanted = true;
    return store.subscribe(() => {});
  };
}

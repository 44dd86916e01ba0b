import { onMount, untrack } from 'svelte';
import { createSubscriber } from 'svelte/reactivity';
import { toStore } from 'svelte/store';
import { unwrap, type Container, type Listenable } from '../graph/index.js';
import { Watcher, attempt, checkContainer, getterOf } from '../watching/index.js';
import { getScope } from './container.js';

const UNKNOWN: unique symbol = /* @__PURE__ */ Symbol();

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
  /** What every reader has, or has been told to read. */
  let known: unknown;
  let tellReaders: (() => void) | undefined;
  // Readers track the getter and the selectors themselves. But a change that leaves the value as it was may
  // lead a selector to read other state. The readers have not seen that, so the follower tracks it for them.
  let areReadersBehind = false;

  function hasNews(): boolean {
    const last = known;
    known = watcher.read();
    return !Object.is(last, known);
  }

  function tell(): void {
    areReadersBehind = false;
    untrack(() => tellReaders?.());
  }

  const trackEveryChange = createSubscriber((rerunFollower) =>
    watcher.follow(() => {
      if (hasNews()) tell();
      else areReadersBehind = true;
      rerunFollower();
    }),
  );
  const startFollower = prepareEffect(() => {
    trackEveryChange();
    if (hasNews() && areReadersBehind) tell();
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
      const outcome = watcher.read();
      // An argument has changed and the follower has yet to run, so the readers may have different values.
      if (!Object.is(outcome, known)) known = UNKNOWN;
      return unwrap(outcome);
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

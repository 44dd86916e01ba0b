import { isThenable, selectionOf, unwrap, type Listenable, type Scope } from '../graph/index.js';
import { attempt } from './attempt.js';
import { HydratingPage } from './html/hydrating-page.js';
import { splitSelection } from './selectors.js';

const pages = /* @__PURE__ */ new WeakMap<Scope, HydratingPage>();

/**
 * For a component that is about to hydrate. Gives the function that reads a value as the server saw it:
 * `current`, unless a write or a load here has changed that. `wasAwaited` says that the server waited for it.
 */
export function prepareServedReads(
  scope: Scope,
): <T>(listenable: Listenable<T>, current: () => T, wasAwaited: boolean) => T {
  const { root } = scope;
  const page = pages.get(root) ?? new HydratingPage(root);
  pages.set(root, page);

  return <T>(listenable: Listenable<T>, current: () => T, wasAwaited: boolean): T => {
    const { base, steps } = splitSelection(selectionOf(listenable));
    // A stand-in lends only data: its notifier would act on it, and its promise never settle.
    if (base.lens || page.isFromBeforeReset) return current();
    const node = scope.resolve(base.definition);
    const standIn = page.standIn({ node, suspends: wasAwaited, place: '', above: [] });
    if (!standIn) return current();
    const state = attempt(() => standIn.value);
    if (isThenable(state)) return current();
    return steps.reduce((value, { selector }) => selector(value), unwrap(state)) as T;
  };
}

// An app that makes its container in `useState` loses it, with all that state, when the tree suspends before
// its first commit. Each attempt would then load again in a new container, for ever.
import type { ReactNode } from 'react';
import { check, type Scope } from '../../graph/index.js';
import type { Attempt } from '../claims/attempt.js';
import { Claims } from '../claims/claims.js';
import { hasSameTypes } from './alike.js';

const MOST_REMEMBERED = 8;

interface Use {
  readonly attempt: Attempt;
  readonly children: ReactNode;
  readonly place: string | undefined;
}

/** The last containers given to scopes that have not committed. Never filled on the server. */
const given = /* @__PURE__ */ new Map<Scope, Use>();
const seen = /* @__PURE__ */ new WeakSet<Scope>();

/** Whether a new container has come where React was about to try again with another. */
export function replacesLostContainer(
  container: Scope,
  children: ReactNode,
  place: string | undefined,
): boolean {
  const isLost = ([earlier, use]: [Scope, Use]): boolean =>
    !earlier.isDisposed &&
    use.attempt.hasWoken &&
    (!place || place === use.place) &&
    hasSameTypes(use.children, children);
  if (!seen.has(container) && [...given].some(isLost)) return true;
  seen.add(container);
  given.set(container, { attempt: Claims.of(container).current, children, place });
  if (given.size > MOST_REMEMBERED) given.delete(given.keys().next().value!);
  return false;
}

/** Called when a scope first commits. */
export function forgetGivenContainers(): void {
  given.clear();
}

/** React reports the error and renders in the browser instead, where the scope can commit first. */
export function refuseToHydrate(): never {
  check(
    false,
    "A ProviderScope's container",
    'made outside React, or else have a Suspense inside its scope: this one was lost when hydration suspended',
  );
}

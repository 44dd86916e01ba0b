import { useEffect, useInsertionEffect, useLayoutEffect } from 'react';
import { Activity } from './react-features.js';

/**
 * Tells a component's being hidden from its being removed. An effect's clean-up alone cannot:
 * StrictMode and `Activity` run those for trees that stay, and a tree that starts hidden runs no
 * effects but insertion effects. Those may not cause updates, so doubtful cases wait for a microtask.
 */
export abstract class Presence {
  /** Whether an `Activity` hides the component. */
  isHidden = false;
  #isInserted = false;
  #isLaidOut = false;
  #isConnected = false;
  #isReviewDue = false;

  /** The component has left the tree for good. */
  protected abstract removed(): void;

  /** `isHidden` has changed, or the component has committed while hidden. */
  protected visibilityChanged(): void {}

  readonly insert = (): (() => void) => {
    this.#isInserted = true;
    if (Activity) this.#reviewSoon();
    return () => {
      this.#isInserted = false;
      this.#reviewSoon();
    };
  };

  readonly layOut = (): (() => void) => {
    this.#isLaidOut = true;
    if (this.isHidden) this.#setHidden(false);
    return () => (this.#isLaidOut = false);
  };

  readonly connect = (): (() => void) => {
    this.#isConnected = true;
    return () => {
      this.#isConnected = false;
      if (!this.#isInserted) return this.removed();
      // Before `Activity`, React left insertion effects running in a tree that it removed behind a fallback.
      if (!Activity) void Promise.resolve().then(() => this.#isConnected || this.removed());
      else this.#reviewSoon();
    };
  };

  #reviewSoon(): void {
    if (this.#isConnected || this.#isReviewDue) return;
    this.#isReviewDue = true;
    void Promise.resolve().then(() => {
      this.#isReviewDue = false;
      if (!this.#isInserted) this.removed();
      else if (Activity && !this.#isConnected && !this.#isLaidOut) this.#setHidden(true);
    });
  }

  #setHidden(isHidden: boolean): void {
    this.isHidden = isHidden;
    this.visibilityChanged();
  }
}

/** Keeps `presence` informed. `onCommit` runs at each commit, hidden or not, ahead of every other effect. */
export function usePresence(presence: Presence, onCommit?: () => void): void {
  useInsertionEffect(() => {
    onCommit?.();
    return presence.insert();
  });
  // The condition never changes. React 18 has no use for a layout effect, and warns of one on the server.
  if (Activity) useLayoutEffect(presence.layOut, [presence]);
  useEffect(presence.connect, [presence]);
}

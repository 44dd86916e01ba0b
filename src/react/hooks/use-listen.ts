import { useContext, useEffect, useMemo } from 'react';
import {
  Failure,
  checkFunction,
  selectionOf,
  type ListenOptions,
  type Listenable,
  type Listener,
  type Listening,
  type Selection,
} from '../../graph/index.js';
import { usePresence } from '../lifecycle/presence.js';
import { GateContext, useScope } from '../scope/context.js';
import { isSameLook } from '../subscriptions/reading.js';
import { Subscriber } from '../subscriptions/subscriber.js';

interface Arguments<T> {
  readonly selection: Selection<T>;
  readonly listener: Listener<T>;
  readonly options: ListenOptions | undefined;
}

/** One subscription to one provider, which takes on each committed render's selector and callbacks. */
class Follower<T> extends Subscriber {
  #latest!: Arguments<T>;
  #listening: Listening<T> | undefined;
  #previous: T | undefined;

  /** Does nothing if it has started, as StrictMode and `Activity` have it do again. */
  start(): void {
    if (this.scope.isDisposed || this.subscriptions.size) return;
    const { selection, options } = this.#latest;
    let isStarting = true;
    const tell = (callback: () => void): void =>
      this.guard.tell(() => (isStarting || this.subscriptions.size) && callback());
    const hear = (next: T): void => {
      const previous = this.#previous;
      this.#previous = next;
      tell(() => this.#latest.listener(next, previous));
    };
    this.#listening = this.listen(selection, hear, {
      fireImmediately: !!options?.fireImmediately,
      onError: (error) => tell(() => this.#fail(error)),
    });
    isStarting = false;
    this.#remember(this.#listening);
  }

  /** A new selector is no change of the provider, so it calls no listener. */
  aim(latest: Arguments<T>): void {
    this.#latest = latest;
    const listening = this.#listening;
    if (!listening || !listening.source.ref || isSameLook(listening.selection, latest.selection)) return;
    const hasMissedChange = listening.hasChanged();
    listening.aim(latest.selection);
    if (hasMissedChange) return;
    listening.seen = listening.observe();
    this.#remember(listening);
  }

  #remember({ seen }: Listening<T>): void {
    if (!(seen instanceof Failure)) this.#previous = seen as T;
  }

  #fail(error: unknown): void {
    const onError = this.#latest.options?.onError;
    if (onError) onError(error);
    else this.scope.report(error);
  }
}

/** Calls the latest `listener` on each change while the component is mounted. It causes no render. */
export function useListen<T>(
  listenable: Listenable<T>,
  listener: (next: T, previous: T | undefined) => void,
  options?: ListenOptions,
): void {
  const scope = useScope('useListen');
  const gate = useContext(GateContext);
  const selection = selectionOf(listenable);
  checkFunction(listener, 'A listener');
  const { owner, key } = selection.definition;
  const follower = useMemo(() => new Follower<T>(scope, gate), [scope, gate, owner, key]);
  // Ahead of every other effect, which may write.
  usePresence(follower, () => follower.aim({ selection, listener, options }));
  useEffect(() => follower.start(), [follower]);
}

import { useContext, useEffect, useInsertionEffect, useMemo } from 'react';
import {
  Failure,
  checkFunction,
  selectionOf,
  type ListenOptions,
  type Listenable,
  type Listener,
  type Listening,
  type Scope,
  type Selection,
} from '../../graph/index.js';
import { GateContext, useScope } from '../scope/context.js';
import type { Gate } from '../subscriptions/gate.js';
import { Mounts } from '../subscriptions/mounts.js';
import { isSameLook } from '../subscriptions/reading.js';
import { RenderGuard } from '../subscriptions/render-guard.js';

/** One subscription to one provider, which takes on each committed render's selector and callbacks. */
class Follower<T> {
  latest!: { selection: Selection<T>; listener: Listener<T>; options: ListenOptions | undefined };
  #listening: Listening<T> | undefined;
  #previous: T | undefined;
  #hasStarted = false;

  constructor(
    readonly scope: Scope,
    readonly gate: Gate | undefined,
  ) {}

  /** Returns the function that stops it. */
  start(): (() => void) | undefined {
    const { scope } = this;
    if (scope.isDisposed) return;
    const { selection, options } = this.latest;
    const guard = RenderGuard.of(scope);
    let isOpen = true;
    const tell = (callback: () => void): void => guard.tell(() => isOpen && callback());
    const hear = (next: T): void => {
      const previous = this.#previous;
      this.#previous = next;
      tell(() => this.latest.listener(next, previous));
    };
    const listening = Mounts.of(scope).listen(this, selection, hear, {
      // StrictMode starts each effect twice.
      fireImmediately: !!options?.fireImmediately && !this.#hasStarted,
      onError: (error) => tell(() => this.#fail(error)),
    });
    this.#listening = listening;
    this.#hasStarted = true;
    this.#remember(listening);
    return () => {
      isOpen = false;
      this.#listening = undefined;
      listening.unsubscribe();
    };
  }

  /** A new selector is no change of the provider, so it calls no listener. */
  aim(): void {
    const listening = this.#listening;
    const { selection } = this.latest;
    if (!listening || !listening.source.ref || isSameLook(listening.selection, selection)) return;
    const hasMissedChange = listening.hasChanged();
    listening.aim(selection);
    if (hasMissedChange) return;
    listening.seen = listening.observe();
    this.#remember(listening);
  }

  #remember({ seen }: Listening<T>): void {
    if (!(seen instanceof Failure)) this.#previous = seen as T;
  }

  #fail(error: unknown): void {
    const onError = this.latest.options?.onError;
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
  useInsertionEffect(() => {
    follower.latest = { selection, listener, options };
    follower.aim();
  });
  useEffect(() => follower.start(), [follower]);
}

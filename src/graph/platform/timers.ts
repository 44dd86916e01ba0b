/** `setTimeout` fires at once beyond this. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** A timer of any length that never keeps Node alive. Returns the function that cancels it. */
export function startTimer(delay: number, callback: () => void): () => void {
  let handle: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    const step = Math.min(left, LONGEST_DELAY);
    handle = setTimeout(left > step ? () => wait(left - step) : callback, step);
    (handle as { unref?: () => void }).unref?.();
  };
  wait(delay);
  return () => clearTimeout(handle);
}

const abandoned = /* @__PURE__ */ new FinalizationRegistry<() => void>((cancel) => cancel());

// Apart from its caller, so that the closure cannot capture the callback itself.
const callWeakly = (callback: WeakRef<() => void>) => (): void => callback.deref()?.();

/**
 * A timer that lasts only while someone keeps the function that cancels it, so that a pending
 * clean-up does not keep a dropped container in memory.
 */
export function startWeakTimer(delay: number, callback: () => void): () => void {
  const cancel = startTimer(delay, callWeakly(new WeakRef(callback)));
  abandoned.register(callback, cancel, callback);
  return () => {
    abandoned.unregister(callback);
    cancel();
  };
}

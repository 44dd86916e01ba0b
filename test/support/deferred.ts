/** A promise that the test settles by hand. */
export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  return { promise, resolve, reject };
}

/** Lets promise callbacks run, without ending the tick. */
export async function microtasks() {
  for (let turn = 0; turn < 30; turn++) await Promise.resolve();
}

// Loads and runs that a test ends by hand, and records of what listeners saw.
import {
  createContainer,
  mutation,
  type Container,
  type ContainerOptions,
  type Listenable,
  type Target,
  type Transaction,
} from 'headwaters';
import { expect, onTestFinished } from 'vitest';
import { deferred, microtasks } from '../support/deferred.js';

export const refusal = new Error('The server refused.');

/** A container that never retries, and fails the test if it reports an error. */
export function strictContainer(options?: ContainerOptions): Container {
  const reported: unknown[] = [];
  const container = createContainer({
    defaults: { retry: false },
    onError: (error) => reported.push(error),
    ...options,
  });
  onTestFinished(() => {
    container.dispose();
    expect(reported).toEqual([]);
  });
  return container;
}

/** Waits until what nothing holds has been let go. */
export async function ticks() {
  for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setTimeout(resolve, 1));
}

/** The current value, then every value that a listener is given. */
export function record<T>(container: Container, listenable: Listenable<T>): T[] {
  const seen: T[] = [];
  container.listen(listenable, (value) => seen.push(value), { fireImmediately: true });
  return seen;
}

/** The values without those that equal the one before. */
export function steps<T>(values: readonly T[]): T[] {
  return values.filter(
    (value, index) => !index || JSON.stringify(value) !== JSON.stringify(values[index - 1]),
  );
}

/** A fetch function whose latest call the test answers. */
export function endpoint<T>() {
  let latest = deferred<T>();
  return {
    fetch: () => (latest = deferred<T>()).promise,
    async answer(value: T) {
      latest.resolve(value);
      await microtasks();
    },
  };
}

type Writes = (tx: Transaction) => unknown;

/** Starts a run that makes its first writes and then waits. */
export function begin(target: Target, first?: Writes, kind = mutation<unknown>()) {
  const reply = deferred<Writes | undefined>();
  let transaction!: Transaction;
  const result = kind.run(target, async (tx) => {
    transaction = tx;
    first?.(tx);
    return (await reply.promise)?.(tx);
  });
  return {
    tx: transaction,
    result,
    /** With no writes, it is a reply with no content. */
    async succeed(last?: Writes) {
      reply.resolve(last);
      await result;
    },
    async fail() {
      reply.reject(refusal);
      await expect(result).rejects.toBe(refusal);
    },
  };
}

export function permutations<T>(items: readonly T[]): T[][] {
  if (!items.length) return [[]];
  return items.flatMap((item, index) =>
    permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]),
  );
}

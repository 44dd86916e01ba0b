// Gathers the misses of `byIdBatched` into few requests.
import { check, checkFunction, isObject, type BuildRef, type Ref } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import type { FetchOne } from './by-id.js';
import type { GroupSchema } from '../records/route.js';
import { missingId } from '../normalise/missing-id.js';
import { isId, toKey, type Key } from '../records/ids.js';
import { tableOf } from '../tables.js';

export type FetchMany = (ref: Ref, ids: Id[]) => Promise<readonly unknown[]>;

interface Wish {
  readonly ref: BuildRef;
  readonly id: Id;
  readonly resolve: (entity: unknown) => void;
}

export function batched(group: GroupSchema, fetch: FetchMany, maxBatchSize: number = Infinity): FetchOne {
  checkFunction(fetch, "byIdBatched's first argument");
  check(
    maxBatchSize >= 1 && Math.floor(maxBatchSize) === maxBatchSize,
    'maxBatchSize',
    'a whole number from 1',
  );

  /** One container's misses of this tick. */
  class Queue {
    wishes: Wish[] = [];
    timer: ReturnType<typeof setTimeout> | undefined;

    readonly send = (): void => {
      const wishes = this.wishes.splice(0).filter(({ ref }) => ref.mounted);
      while (wishes.length) {
        const batch = wishes.splice(0, maxBatchSize);
        const answer = request(batch);
        for (const { id, resolve } of batch) resolve(answer.then((entities) => entities.get(toKey(id))));
      }
    };

    clear(): void {
      clearTimeout(this.timer);
      this.wishes = [];
    }
  }

  async function request(wishes: readonly Wish[]): Promise<Map<Key, unknown>> {
    const table = tableOf(wishes[0]!.ref.scope, group);
    const answer = await fetch(
      sharedRef(wishes.map(({ ref }) => ref)),
      wishes.map(({ id }) => id),
    );
    check(Array.isArray(answer), `The answer to ${group.name}.byIdBatched`, 'an array');
    const entities = new Map<Key, unknown>();
    answer.forEach((entity: unknown, index) => {
      const id = isObject(entity) ? table.idOf(entity) : undefined;
      if (isId(id)) entities.set(toKey(id), entity);
      else if (id !== null && entity !== null && entity !== undefined)
        throw missingId(table, `${group.name}.byIdBatched`, [index], 'argument');
    });
    return entities;
  }

  return (ref, id) =>
    new Promise((resolve) => {
      const queue = ref.scope.service(Queue);
      // Someone is waiting for this, unlike the other timers: a script must not exit before it.
      if (queue.wishes.push({ ref, id, resolve }) === 1) queue.timer = setTimeout(queue.send);
    });
}

/** A ref that stands for all of a batch's providers, and ends when the last of them does. */
function sharedRef(refs: readonly BuildRef[]): Ref {
  const controller = new AbortController();
  const { signal } = controller;
  const wanting = (): BuildRef[] => refs.filter((ref) => ref.mounted);
  for (const ref of refs) ref.onDispose(() => wanting().length || controller.abort());
  const overrides: Partial<Ref> = {
    signal,
    watch: (listenable) => wanting().map((ref) => ref.watch(listenable))[0] ?? refs[0]!.read(listenable),
    invalidateSelf: () => wanting().forEach((ref) => ref.invalidateSelf()),
    onDispose: (callback) => (signal.aborted ? callback() : signal.addEventListener('abort', callback)),
  };
  return new Proxy(refs[0]!, {
    get(first, name) {
      if (Object.hasOwn(overrides, name)) return overrides[name as keyof Ref];
      const ref = wanting()[0] ?? first;
      const member: unknown = Reflect.get(ref, name);
      return typeof member === 'function' ? member.bind(ref) : member;
    },
  });
}

import { HeadwatersError, Scope, check, checkFunction, selectionOf, type Container } from '../graph/index.js';
import { checkStorage } from '../persist/internal.js';
import type { Outbox, OutboxOptions } from './api/types.js';
import type { Steps } from './queue/write.js';
import { MutationDefinition } from './queued-mutation.js';
import { outboxesOf } from './running/outboxes.js';
import { Runner } from './running/runner.js';

function stepsByName(mutations: unknown): Map<string, Steps> {
  check(
    Array.isArray(mutations) && mutations.every((each) => each instanceof MutationDefinition),
    'mutations',
    'an array of what queuedMutation gives',
  );
  const byName = new Map<string, Steps>();
  for (const { name, steps } of new Set(mutations)) {
    if (byName.has(name)) {
      throw new HeadwatersError(
        'duplicate-name',
        `Two queued mutations are named "${name}". A stored write is found by its name, so give each its own.`,
      );
    }
    byName.set(name, steps);
  }
  return byName;
}

/** Stores the writes of these mutations, shows them in every tab, and sends each of them once. */
export function outbox(container: Container, options: OutboxOptions): Outbox {
  check(container instanceof Scope, "The outbox's container", 'a container');
  container.checkOpen();
  const { storage, mutations, key = 'headwaters.outbox', account, classify } = options ?? {};
  checkStorage(storage);
  check(key && typeof key === 'string', 'key', 'a string that is not empty');
  check(
    outboxesOf(container).every((running) => running.key !== key),
    `The key "${key}"`,
    'used by one outbox of a container (stop the other, or pass another key)',
  );
  if (account !== undefined) selectionOf(account);
  if (classify !== undefined) checkFunction(classify, 'classify');
  const settings = { storage, key, account, classify, mutations: stepsByName(mutations) };
  const { restored, pause, resume, stop } = new Runner(container, settings);
  return { restored, pause, resume, stop };
}

import type { Scope, Service } from '../../graph/index.js';
import type { Id } from '../../groups/index.js';
import type { Enqueued, QueuedWrite } from '../api/types.js';
import type { Steps } from '../queue/write.js';

/** An outbox, as `enqueue`, `queuedWrites` and `byId` see it. */
export interface RunningOutbox {
  readonly key: string;
  readonly mutations: ReadonlyMap<string, Steps>;
  readonly restored: Promise<void>;
  /** Changed in place. */
  readonly listed: readonly QueuedWrite[];
  enqueue(name: string, args: unknown): Enqueued<unknown>;
  /** Gives nothing while the entity's creation is on its way. */
  serverIdOf(temporary: string): Id | undefined;
}

/** The outboxes that were started on one container. */
export class Outboxes implements Service {
  readonly running = new Set<RunningOutbox>();
  /** Called when what any of them lists has changed. */
  readonly watchers = new Set<() => void>();

  /** Walks a copy, since a watcher that rebuilds the list adds a new one. */
  readonly changed = (): void => [...this.watchers].forEach((watcher) => watcher());

  clear(): void {}
}

/** Those of a container and its ancestors, nearest first. */
export function outboxesOf({ lineage }: Scope): RunningOutbox[] {
  return lineage.flatMap((scope) => [...scope.service(Outboxes).running]);
}

/** Calls back when what any of those lists has changed. Returns the function that stops it. */
export function watchOutboxes({ lineage }: Scope, watcher: () => void): () => void {
  const sets = lineage.map((scope) => scope.service(Outboxes).watchers.add(watcher));
  return () => sets.forEach((watchers) => watchers.delete(watcher));
}

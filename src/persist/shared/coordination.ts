// How `persist`, `syncTabs` and the outbox work together in one container, with none importing another.
import type { Scope, Service } from '../../graph/index.js';

/** How the outbox's temporary ids start. No two tabs make the same one. */
export const TEMP_ID_PREFIX = 'hw-temp-';

/** A running `persist`, as other features see it. */
export interface RunningPersister {
  readonly restored: Promise<void>;
  /** Resolves with whether the storage has all that had changed before the call. Never rejects. */
  save(): Promise<boolean>;
  /** Names the time between two resets in which it saves, if that is known. */
  readonly epoch: string | undefined;
  /** Whether another tab's epoch is one that has ended. */
  hasEnded(epoch: string): boolean;
}

export class Coordination implements Service {
  readonly persisters = new Set<RunningPersister>();
  /** What an asynchronous storage's data waits for before it shows. */
  readonly restoreHolds = new Set<Promise<void>>();
  /** Told when a storage shows that another tab has been reset. */
  readonly resetListeners = new Set<() => void>();
  /** While the container is being reset on another tab's word: when that tab was reset. */
  relayedResetAt: number | undefined;
  /** While above 0, writes are not sent to other tabs. */
  unsharedDepth = 0;

  clear(): void {}
}

/** A container's data may be saved, synced or reset by way of an ancestor. */
export function coordinationsOf({ lineage }: Scope): Coordination[] {
  return lineage.map((scope) => scope.service(Coordination));
}

export function persistersOf(scope: Scope): RunningPersister[] {
  return coordinationsOf(scope).flatMap(({ persisters }) => [...persisters]);
}

/** Resolves when each `persist` that runs now has restored. Never rejects. */
export async function whenRestored(scope: Scope): Promise<void> {
  await Promise.all(persistersOf(scope).map(({ restored }) => restored));
}

/** Saves now. Resolves with whether the storage took it all, or with `true` if nothing persists. */
export async function flushAll(scope: Scope): Promise<boolean> {
  const outcomes = await Promise.all(persistersOf(scope).map((persister) => persister.save()));
  return outcomes.every(Boolean);
}

/** Keeps what an asynchronous storage gives from showing before `until`, which must not reject. */
export function holdRestore(scope: Scope, until: Promise<void>): void {
  const { restoreHolds } = scope.root.service(Coordination);
  restoreHolds.add(until);
  void until.then(() => restoreHolds.delete(until));
}

/** Makes writes that `syncTabs` does not send. */
export function unshared<T>(scope: Scope, work: () => T): T {
  const coordination = scope.root.service(Coordination);
  coordination.unsharedDepth++;
  try {
    return work();
  } finally {
    coordination.unsharedDepth--;
  }
}

/** When the other tab was reset, during a reset that only follows that one. */
export function relayedResetAt(scope: Scope): number | undefined {
  return coordinationsOf(scope).find((each) => each.relayedResetAt !== undefined)?.relayedResetAt;
}

/** Whether the reset under way only follows another tab's, perhaps late. The storage may be the next user's. */
export function isRelayedReset(scope: Scope): boolean {
  return relayedResetAt(scope) !== undefined;
}

import type { Scope } from '../../graph/index.js';

/** A running `persist`, as other features see it. */
export interface RunningPersister {
  readonly restored: Promise<void>;
  /** Resolves with whether the storage has all that had changed before the call. Never rejects. */
  save(): Promise<boolean>;
}

/** The persisters that were started on one container. */
export class Persisters {
  readonly running = new Set<RunningPersister>();

  clear(): void {}
}

/** A container's data may be saved by an ancestor's `persist`. */
function persistersOf({ lineage }: Scope): RunningPersister[] {
  return lineage.flatMap((scope) => [...scope.service(Persisters).running]);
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

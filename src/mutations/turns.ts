// `tx.turn()`. A run only ever waits for runs that started before it, so turns cannot deadlock.
import { HeadwatersError, createSpeller, type Scope } from '../graph/index.js';
import type { Entity } from '../groups/extension/records.js';
import { storeOf } from '../groups/extension/store.js';
import type { Layers } from './layers.js';
import { Run } from './run.js';

/** The pending runs that have taken a turn with each key. */
class KeyedTurns {
  readonly #spell = createSpeller();
  readonly #runs = new Map<string, Set<Run>>();

  join(run: Run, key: unknown): Run[] {
    const spelling = this.#spell([key]);
    const runs = this.#runs.get(spelling) ?? new Set();
    this.#runs.set(spelling, runs.add(run));
    run.whenEnded(() => runs.delete(run) && !runs.size && this.#runs.delete(spelling));
    return [...runs];
  }
}

/** The runs that have changed an entity optimistically, or meant to. */
function changersOf(entity: Entity): Run[] {
  const intending = entity.retainers.filter((each) => each instanceof Run && each.changed.has(entity));
  return [...((entity.overlay as Layers | undefined)?.runs ?? []), ...(intending as Run[])];
}

export async function takeTurn(run: Run, scope: Scope, key: unknown): Promise<void> {
  const rivals =
    key === undefined
      ? [...run.changed].flatMap(changersOf)
      : storeOf(scope).extension(KeyedTurns).join(run, key);
  run.turnAt = Infinity;
  // The latest first: it has usually waited for the others.
  for (const earlier of rivals.filter(({ age }) => age < run.age).reverse()) {
    if (earlier.outcome || run.outcome) continue;
    await new Promise<void>((resolve) => [earlier, run].forEach((each) => each.whenEnded(resolve)));
  }
  run.turnAt = ++run.store.clock;
  if (run.isAborted) {
    const message = `${run.label} was waiting for its turn when the container was reset or disposed. Send nothing.`;
    throw new HeadwatersError('disposed', message);
  }
  const lost = run.lostCreation;
  // Another attempt may have created it since.
  if (!lost || lost.current.status === 'present') return;
  throw new HeadwatersError(
    'creation-failed',
    `${run.label} changes ${lost.table.group.name} ${lost.key}, which an earlier run failed to create. Create it again.`,
  );
}

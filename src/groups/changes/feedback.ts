// Stops writes that keep causing one another.
import { HeadwatersError, type Node, type Scheduler } from '../../graph/index.js';
import type { Entity } from '../records/entity.js';
import type { Store } from '../records/store.js';

const MAX_ROUNDS = 20;

/** The providers whose loads set each other off, in order. */
export type Trail = readonly Node[];

function groupLoop(names: Iterable<string>): HeadwatersError {
  return new HeadwatersError(
    'group-loop',
    `${[...new Set(names)].join(', ')} keep changing entities that change them. ` +
      'Write only when a value must change, and drop `group` from a provider that is derived.',
  );
}

/** Throws if a provider's load comes at the end of a long trail that it has been on before. */
export function checkTrail(trail: Trail, node: Node): void {
  if (trail.length >= MAX_ROUNDS - 1 && trail.includes(node))
    throw groupLoop(trail.map(({ label }) => label));
}

/** Counts the rounds of one batch that changed an entity. */
export class Feedback {
  readonly #scheduler: Scheduler;
  #batch = -1;
  #round = -1;
  #rounds = 0;
  #names: string[] = [];

  constructor({ scheduler }: Store) {
    this.#scheduler = scheduler;
  }

  /** Throws if it is time to stop. */
  check(): void {
    const { batches, round } = this.#scheduler;
    if (batches === this.#batch && round !== this.#round && this.#rounds >= MAX_ROUNDS - 1) {
      throw groupLoop(this.#names);
    }
  }

  count(author: object | undefined, entities: readonly Entity[]): void {
    const { batches, round } = this.#scheduler;
    if (batches !== this.#batch) {
      this.#rounds = 0;
      this.#names = [];
    }
    if (batches !== this.#batch || round !== this.#round) this.#rounds++;
    this.#batch = batches;
    this.#round = round;
    if (this.#rounds < MAX_ROUNDS / 2) return;
    for (const each of [
      author,
      ...entities.flatMap(({ retainers }) => retainers.filter((each) => 'markChanged' in each)),
    ] as ({ label?: string } | undefined)[]) {
      if (each?.label) this.#names.push(each.label);
    }
  }
}

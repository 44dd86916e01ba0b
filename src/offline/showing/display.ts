import type { Scope } from '../../graph/index.js';
import { groupNamed } from '../../groups/extension/runs.js';
import { unshared } from '../../persist/internal.js';
import type { Queue } from '../queue/queue.js';
import { byPlace, type Steps, type Write } from '../queue/write.js';
import type { WriteRecord } from '../records/format.js';
import { withRealIds, type RealIds } from '../records/temp-ids.js';
import { applyAnswer, type Answer } from './answer.js';
import { onArrival } from './arrivals.js';
import { earlierFields } from './earlier.js';
import { FirstValues } from './first-values.js';
import { NewEntities } from './new-entities.js';
import { Preview } from './preview.js';
import { Refetches } from './refetches.js';

/** Shows the active writes, stacked in the order in which they were made. */
export class Display {
  /** Whether an optimistic step is running. */
  isInStep = false;
  readonly newEntities: NewEntities;
  readonly #scope: Scope;
  readonly #queue: Queue;
  readonly #ids: RealIds;
  readonly #refetches: Refetches;
  readonly #firstValues: FirstValues;
  readonly #previews = new Map<Write, Preview>();
  /** What waits for the entities and values that a step looked for in vain. */
  readonly #watches = new Map<Write, (() => void)[]>();
  /** What the end of the batch must look at: whether it shows, its replaced ids, or its whole step. */
  #due = new Map<Write, 'status' | 'ids' | 'step'>();

  constructor(scope: Scope, queue: Queue, ids: RealIds) {
    this.#scope = scope;
    this.#queue = queue;
    this.#ids = ids;
    this.#refetches = new Refetches(scope);
    this.#firstValues = new FirstValues(scope);
    this.newEntities = new NewEntities(scope);
  }

  /** Shows a write that has no record yet. If its step throws, nothing shows. */
  preview(name: string, steps: Steps, args: unknown): Preview {
    const preview = this.#open(name);
    try {
      this.#runStep(preview, steps, args);
      return preview;
    } catch (error) {
      preview.run.abort();
      throw error;
    }
  }

  earlierOf(preview: Preview): WriteRecord['earlier'] {
    return earlierFields(this.#scope, preview);
  }

  previewOf(write: Write): Preview | undefined {
    return this.#previews.get(write);
  }

  /** Takes over a preview whose step has run. */
  adopt(write: Write, preview: Preview): void {
    preview.source = write;
    this.#previews.set(write, preview);
    this.newEntities.add(preview);
    if (!preview.isIncomplete) return;
    const runAgain = (): void => this.review(write, 'step');
    this.#watches.set(write, [
      ...preview.missing.map((address) => onArrival(this.#scope, address, runAgain)),
      ...Array.from(preview.unloaded, (node) => this.#firstValues.await(node, runAgain)),
    ]);
  }

  review(write: Write, what: 'status' | 'ids' | 'step' = 'status'): void {
    if (what === 'step' || (this.#due.get(write) ?? 'status') === 'status') this.#due.set(write, what);
    this.#scope.scheduler.beforeListeners(this.refresh);
  }

  /** Saved data has come. An entity that a step has put in place of a missing one may hide its arrival. */
  reviewIncomplete(): void {
    for (const [write, { missing }] of this.#previews)
      if (missing.some(({ group, id }) => group.get(this.#scope, id))) this.review(write, 'step');
  }

  /** Confirms a write that this tab has sent. */
  confirm(write: Write): void {
    const preview = this.#take(write)!;
    preview.run.end('succeeded');
    const isGuess = preview.recount.hasHeldBack && !preview.answer.some(({ type }) => type === 'put');
    // A repeated answer tells how things were at the first request.
    if (isGuess || write.record.wasUnanswered) this.#refetches.add(preview.groups);
  }

  /** Confirms a write that another tab has sent. Without its `writes`, what shows is a guess until it is fetched. */
  confirmWith(write: Write, { writes, groups = [] }: Answer): void {
    const scope = this.#scope;
    const preview = this.#previews.get(write) ?? this.#show(write);
    // Every tab does this by itself, and an echo might arrive after a newer answer.
    unshared(scope, () => {
      preview.run.restart();
      scope.guard(() => (writes ? applyAnswer(scope, preview.run.tx, writes) : preview.assumeIds()));
      this.confirm(write);
    });
    if (!writes)
      this.#refetches.add([...preview.groups, ...groups.flatMap((name) => groupNamed(scope, name) ?? [])]);
  }

  /** Takes back a write that has left the queue unanswered. */
  withdraw(write: Write, mayHaveApplied: boolean): void {
    const preview = this.#take(write);
    preview?.run.abort();
    if (preview && mayHaveApplied) this.#refetches.add(preview.groups);
  }

  clear(): void {
    this.#due.clear();
    this.#refetches.close();
    // From the top, so that no recipe has to run again.
    for (const write of [...this.#previews.keys()].reverse()) this.#take(write)!.run.abort();
  }

  readonly #withRealIds = <T>(value: T): T => withRealIds(value, this.#ids);

  readonly refresh = (): void => {
    const due = this.#due;
    const hiding: Write[] = [];
    const showing = new Set<Write>();
    this.#due = new Map();
    for (const [write, what] of due) {
      const preview = this.#previews.get(write);
      if (!write.isActive || !this.#queue.has(write)) hiding.push(write);
      else if (!preview) showing.add(write);
      // Its run is in use by `send`.
      else if (write.isInFlight) preview.isOutdated ||= what !== 'status';
      else if (what === 'step' || preview.isOutdated) showing.add(write);
      else if (what === 'status') continue;
      else if (!preview.hasMoved) showing.add(write);
      else preview.run.rewrite(this.#withRealIds);
    }
    const stack = this.#withThoseAbove(showing);
    for (const write of [...hiding, ...stack].sort(byPlace).reverse()) this.#take(write)?.run.abort();
    this.newEntities.answerDetails(stack.map((write) => this.#show(write)));
  };

  /** A new layer goes on top, so the later writes to the same entities must be laid again. */
  #withThoseAbove(writes: Set<Write>): Write[] {
    const reached = new Map<string, number>();
    for (const write of writes) {
      for (const name of write.lanes) {
        const lane = this.#queue.lane(name);
        let index = reached.get(name) ?? lane.length;
        for (; index > 0 && byPlace(lane[index - 1]!, write) > 0; index--)
          if (!lane[index - 1]!.isStarted) writes.add(lane[index - 1]!);
        reached.set(name, index);
      }
    }
    return [...writes].sort(byPlace);
  }

  #open(name: string): Preview {
    return new Preview(this.#scope, name, this.#ids, (temporary, real) =>
      this.#scope.batch(() => this.#queue.foresee(temporary, real)),
    );
  }

  #runStep(preview: Preview, steps: Steps, args: unknown): void {
    this.isInStep = true;
    try {
      preview.show(steps, args);
    } finally {
      this.isInStep = false;
    }
  }

  #show(write: Write): Preview {
    const preview = this.#open(write.record.name);
    preview.source = write;
    try {
      if (write.steps) this.#runStep(preview, write.steps, write.record.args);
    } catch (error) {
      // The write is sent all the same. A step that lacked something runs again when that arrives.
      if (!preview.isIncomplete) this.#scope.report(error);
    }
    this.adopt(write, preview);
    return preview;
  }

  #take(write: Write): Preview | undefined {
    const preview = this.#previews.get(write);
    this.#watches.get(write)?.forEach((stop) => stop());
    this.#watches.delete(write);
    this.#previews.delete(write);
    if (preview) this.newEntities.delete(preview);
    return preview;
  }
}

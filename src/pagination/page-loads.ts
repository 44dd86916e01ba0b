// `loadNext` and `loadPrevious`: one task for each end of a list, shared by all who ask.
import { Failure, unwrap, type BuildRef } from '../graph/index.js';
import type { Key } from '../groups/index.js';
import type { Fetched, Pager, Request } from './pager.js';
import type { PaginatedNode } from './paginated-node.js';
import type { End, Flight } from './rows.js';

const LOADING_FLAGS = { start: 'isLoadingPrevious', end: 'isLoadingNext' } as const;

/** The pages that one build of a list loads beyond its first ones. */
export class PageLoads {
  readonly #tasks = new Map<End, Promise<void>>();
  /** Each page on its way, with the rows that were removed meanwhile and that it may still have. */
  readonly #flights = new Map<Flight, Set<Key | undefined>>();

  constructor(
    readonly node: PaginatedNode,
    readonly ref: BuildRef,
    readonly pager: Pager,
    readonly request: Request,
  ) {
    ref.onDispose(() => this.#flights.forEach((_, flight) => flight.close()));
  }

  get isBusy(): boolean {
    return this.#tasks.size > 0;
  }

  load(end: End): Promise<void> {
    const { node } = this;
    // One batch, so that a listener who asks again finds the task.
    node.scheduler.batch(() => {
      if (this.#tasks.has(end)) return;
      node.change({ [LOADING_FLAGS[end]]: true, pageError: undefined });
      this.#tasks.set(end, this.#fetchUntilNew(end));
      node.freshness.review();
    });
    return this.#tasks.get(end)!;
  }

  exclude(key: Key): void {
    this.#flights.forEach((removed) => removed.add(key));
  }

  async #fetchUntilNew(end: End): Promise<void> {
    const { node, pager } = this;
    for (let repeats = 0, isDone = false; !isDone;) {
      const { keys } = node.window.at(end)!;
      const flight = pager.rows.depart();
      this.#flights.set(flight, new Set());
      // After a page of repeats, stepping back for pending runs would only lead to that page again.
      const answer = pager.fetchBeyond(this.request, node.window, end, repeats === 0);
      const outcome = await answer.catch((error: unknown) => new Failure(error));
      if (!this.ref.mounted) return;
      node.scheduler.batch(() => {
        try {
          const page = unwrap(outcome);
          repeats += page.rows.length;
          // The other end may have grown meanwhile, and dropped the page that this one follows.
          isDone = keys !== node.window.at(end)!.keys || this.#land(page, end, flight, repeats);
        } catch (pageError) {
          node.change({ pageError });
          isDone = true;
        }
        flight.close();
        this.#flights.delete(flight);
        if (isDone) this.#finish(end);
      });
    }
  }

  /** Returns whether the task is done. Throws if going on would never end. */
  #land(page: Fetched, end: End, flight: Flight, repeats: number): boolean {
    const { node, pager } = this;
    const removed = this.#flights.get(flight)!;
    const wanted = page.rows.filter((row) => !removed.has(pager.rows.keyOf(row)));
    const isNew = node.addPage(page.sheet, wanted, end, flight);
    const isEndless = !isNew && repeats > pager.rows.keys.length + page.rows.length;
    if (isEndless || page.isStuck) throw pager.stuck(page.sheet);
    return isNew || !page.rows.length || !node.window.hasMore(end);
  }

  #finish(end: End): void {
    this.#tasks.delete(end);
    this.node.change({ [LOADING_FLAGS[end]]: false });
    this.node.freshness.review();
  }
}

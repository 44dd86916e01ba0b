// `loadNext` and `loadPrevious`: one task for each end of a list, shared by all who ask.
import { Failure, unwrap, type BuildRef } from '../graph/index.js';
import type { End } from '../groups/extension/lists.js';
import type { Fetched } from './pages/loaded-page.js';
import type { Pager, Request } from './pages/pager.js';
import type { PaginatedNode } from './paginated-node.js';
import type { Flight, RowTest } from './rows/rows.js';

const LOADING_FLAGS = { start: 'isLoadingPrevious', end: 'isLoadingNext' } as const;

/** How many rows one task has been sent, and how many of them were new. */
interface Progress {
  sent: number;
  added: number;
}

/** The pages that one build of a list loads beyond its first ones. */
export class PageLoads {
  readonly #tasks = new Map<End, { readonly done: Promise<void>; readonly untrack: () => void }>();
  /** Each page on its way, with the rows that were removed meanwhile and that it may still have. */
  readonly #flights = new Map<Flight, RowTest[]>();

  constructor(
    readonly node: PaginatedNode,
    readonly ref: BuildRef,
    readonly pager: Pager,
    readonly request: Request,
  ) {
    ref.onDispose(() => {
      this.#flights.forEach((_, flight) => flight.close());
      this.#tasks.forEach(({ untrack }) => untrack());
    });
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
      this.#tasks.set(end, { untrack: node.scope.track({ kind: 'page' }), done: this.#fetchEnough(end) });
      node.freshness.review();
    });
    return this.#tasks.get(end)!.done;
  }

  exclude(isRemoved: RowTest): void {
    this.#flights.forEach((removals) => removals.push(isRemoved));
  }

  async #fetchEnough(end: End): Promise<void> {
    const { node, pager } = this;
    const progress = { sent: 0, added: 0 };
    for (let isDone = false; !isDone;) {
      const { keys } = node.window.at(end)!;
      const flight = pager.rows.depart();
      this.#flights.set(flight, []);
      // After a page of repeats, stepping back for pending runs would only lead to that page again.
      const answer = pager.fetchBeyond(this.request, node.window, end, progress.sent === 0);
      const outcome = await answer.catch((error: unknown) => new Failure(error));
      if (!this.ref.mounted) return;
      node.scheduler.batch(() => {
        try {
          const fetched = unwrap(outcome);
          // The other end may have grown meanwhile, and dropped the page that this one follows.
          isDone = keys !== node.window.at(end)!.keys || this.#land(fetched, end, flight, progress);
        } catch (pageError) {
          node.change({ pageError });
          node.reportFailure('page', pageError);
          isDone = true;
        }
        flight.close();
        this.#flights.delete(flight);
        if (isDone) this.#finish(end);
      });
    }
  }

  /** Returns whether the task is done. Throws if going on would never end. */
  #land({ page, rows, isStuck }: Fetched, end: End, flight: Flight, progress: Progress): boolean {
    const { node, pager } = this;
    const removals = this.#flights.get(flight)!;
    const wanted = rows.filter((row) => !removals.some((isRemoved) => isRemoved(row)));
    const isRetraced = pager.isLoadedAlready(page, node.window.at(end)!, end);
    const added = node.addPage(page, wanted, end, flight);
    progress.sent += rows.length;
    progress.added += added;
    const isEndless = !added && progress.sent > pager.rows.count + rows.length;
    if (isEndless || isStuck) throw pager.stuck(page);
    // Shifted rows may leave a page with few new ones. Going on must not drop the rows that are being read.
    const hasRoom = isRetraced ? pager.maxPages > 1 : pager.maxPages > 2 && pager.paging !== 'cursor';
    const isEnough = added > 0 && (!hasRoom || progress.added >= page.size / 2);
    return isEnough || !rows.length || !node.window.hasMore(end);
  }

  #finish(end: End): void {
    this.#tasks.get(end)!.untrack();
    this.#tasks.delete(end);
    this.node.change({ [LOADING_FLAGS[end]]: false });
    this.node.freshness.review();
  }
}

import {
  AsyncNode,
  buildNotifier,
  check,
  hasSameMembers,
  type BuildRef,
  type Origin,
  type Ref,
} from '../graph/index.js';
import type { End } from '../groups/extension/lists.js';
import type { Key } from '../groups/extension/records.js';
import type { BoundProvider } from '../groups/extension/store.js';
import { GroupedRows } from './rows/grouped-rows.js';
import type { LoadedPage } from './pages/loaded-page.js';
import { PageLoads } from './page-loads.js';
import { Pager } from './pages/pager.js';
import { PlainRows } from './rows/plain-rows.js';
import type { Pages, PaginatedOptions } from './public-types.js';
import { Refresh } from './pages/refresh.js';
import { RowIdentity } from './rows/row-identity.js';
import type { Flight, Rows } from './rows/rows.js';
import { Window, opposite } from './pages/window.js';

type List = Pages<unknown>;

/** What a load or a snapshot gives: the rows, and the pages that they came in. An override has no pages. */
export interface Loaded {
  readonly items: readonly unknown[];
  readonly total: number | undefined;
  readonly window?: Pick<Window, 'pages' | 'wayBack'>;
}

interface PageSource {
  readonly initialCursor: unknown;
  fetchPage(ref: Ref, cursor: unknown): unknown;
}

const ENDS = ['start', 'end'] as const;
const AT_REST = { isLoadingNext: false, isLoadingPrevious: false, pageError: undefined };

const shifted = (total: number | undefined, by: number): number | undefined =>
  total === undefined ? total : Math.max(total + by, 0);

/** A paginated list's state. */
export class PaginatedNode extends AsyncNode {
  window = new Window();
  #pager: Pager | undefined;
  #loads: PageLoads | undefined;
  /** One that has failed part of the way, and will be tried again. */
  #interrupted: Refresh | undefined;
  /** The app has inserted or removed a row since the refresh began, which its pages may not know. */
  #isRefreshOutdated = false;
  /** The rows' count when `total` last followed it. */
  #count = 0;
  /** Nothing comes before the page at `initialCursor`. */
  #startsAtTop = false;

  get rows(): Rows {
    return this.#pager!.rows;
  }

  get list(): List | undefined {
    return this.loaded.value as List | undefined;
  }

  override get isFetching(): boolean {
    return this.isLoading || !!this.#loads?.isBusy;
  }

  get #options(): PaginatedOptions<unknown> {
    return this.blueprint.options as PaginatedOptions<unknown>;
  }

  get #ends(): Partial<List> {
    return { hasNext: this.window.hasMore('end'), hasPrevious: this.window.hasMore('start') };
  }

  /** Rows have changed, joined or left. */
  override patch(items: readonly unknown[]): void {
    const { list } = this;
    if (list) this.change({ items, total: shifted(list.total, this.#recount(items)) });
  }

  insert(row: unknown, end: End): void {
    const { rows, window } = this;
    const page = window.at(end);
    // A row with no key can be dropped only by counting, so a page must count it.
    if (rows.insert(row, end) && page && rows.identity.keyOf(row) === undefined)
      this.window = window.stretch({ ...page, keys: [undefined] }, end);
    this.#showRows();
  }

  remove(key: Key, group: object | undefined): void {
    const isRemoved = this.rows.remove(key, group);
    // A hook is told again of a new page's rows, and decides again.
    if (!this.isPatching) this.#loads?.exclude(isRemoved);
    this.#showRows();
  }

  /** Rows in a group are shown when they are next read. */
  #showRows(): void {
    // A hook is told again of what a refresh has missed.
    this.#isRefreshOutdated ||= !this.isPatching;
    if (!this.attachment) this.patch(this.rows.items);
  }

  async loadMore(end: End): Promise<void> {
    const { notifier } = this;
    const release = this.usage.hold('idle');
    while (this.isLoading && this.notifier === notifier) {
      await this.future.promise.catch(() => {});
      this.update();
    }
    if (this.notifier === notifier && this.window.hasMore(end)) await this.#loads?.load(end);
    release();
  }

  override forget(): void {
    this.#abandonRefresh();
    super.forget();
    this.window = new Window();
    this.#pager = this.#loads = undefined;
  }

  protected override prepare(ref: BuildRef): void {
    super.prepare(ref);
    const pager = (this.#pager ??= new Pager(this.label, this.#options, this.#createRows()));
    const source = this.notifier as PageSource;
    this.#loads = new PageLoads(this, ref, pager, (cursor) => source.fetchPage(ref, cursor));
  }

  protected override load(ref: BuildRef, isReload: boolean, isRetry: boolean): void {
    this.change(AT_REST);
    if (isReload) this.window = new Window();
    if (!isRetry || this.#isRefreshOutdated) this.#abandonRefresh();
    this.#isRefreshOutdated = false;
    this.follow(ref, this.blueprint.build === buildNotifier ? this.#loadAll(ref) : this.blueprint.build(ref));
  }

  protected override endLoad(state: this['loaded']): void {
    this.#abandonRefresh();
    super.endLoad(state);
  }

  protected override intake(loaded: Loaded, origin: Origin): List {
    check(Array.isArray(loaded?.items), `The value of ${this.label}`, 'pages, with an array of `items`');
    const { rows } = this;
    const { outOfView } = rows;
    const isEdit = origin === 'assignment';
    const window = isEdit ? this.window : new Window(loaded.window?.pages, loaded.window?.wayBack);
    const sent = rows.identity.withoutRepeats(loaded.items);
    // An edit that leaves the total alone means it to follow the rows.
    const before = isEdit && loaded.total === this.list?.total ? this.list!.items : sent;
    rows.replace(sent, origin, window.edges(sent, rows));
    this.window = window;
    const { items } = rows;
    for (const end of origin === 'build' ? [] : ENDS) {
      const count = window.countBeyond(items, end, rows);
      if (count) rows.float(end, count);
    }
    const total = shifted(loaded.total, items.length + rows.outOfView - outOfView - before.length);
    this.#recount(items);
    return this.#amended({ ...this.#ends, ...AT_REST, ...(loaded.window ? {} : loaded), items, total });
  }

  #createRows(): Rows {
    const { rowKey, paging = 'cursor' } = this.#options;
    const provider = this.attachment as BoundProvider | undefined;
    const identity = new RowIdentity(this.label, {
      rowKey,
      route: provider?.route,
      mayOverlap: paging !== 'cursor',
    });
    return provider ? new GroupedRows(provider, identity) : new PlainRows(identity);
  }

  /** Loads as many pages as are showing, from the first of them. */
  async #loadAll(ref: BuildRef): Promise<Loaded> {
    const { pages: shown, wayBack } = this.window;
    // A cursor that led back to the top would miss what has been added there since.
    const isInitial = !shown[0] || (this.#startsAtTop && !this.window.hasMore('start'));
    const cursor = isInitial ? (this.notifier as PageSource).initialCursor : shown[0]!.cursor;
    const refresh = this.#interrupted ?? new Refresh(this.#pager!, cursor, isInitial);
    this.#interrupted = undefined;
    try {
      // A snapshot with more pages may be restored meanwhile.
      const count = (): number => (ref.mounted ? this.window.pages.length : 0);
      await refresh.fetch(this.#loads!.request, count, () => ref.mounted && this.resetFailures());
    } catch (error) {
      if (ref.mounted && this.isLoading && refresh.interrupt()) this.#interrupted = refresh;
      throw error;
    }
    const { pages } = refresh.window;
    if (refresh.isInitial) this.#startsAtTop = pages[0]!.beyond.start === undefined;
    const total = pages.reduce<number | undefined>((last, page) => page.total ?? last, undefined);
    return { items: refresh.items, window: { pages, wayBack }, total };
  }

  #abandonRefresh(): void {
    this.#interrupted?.abandon();
    this.#interrupted = undefined;
  }

  /** Returns how many of the page's rows the list had not. */
  addPage(page: LoadedPage, sent: readonly unknown[], end: End, flight: Flight): number {
    this.flushPatch();
    const { rows, window } = this;
    const before = this.list!;
    const isQuiet = rows.isQuietSince(page.shift);
    const added = flight.land(sent, end, window.extend(page, end).edges(before.items, rows));
    const strays = this.#recount(rows.items) - added;
    // The server's count may or may not include what has just moved, so then ours goes on.
    const total =
      isQuiet && !strays ? (page.total ?? before.total) : shifted(before.total ?? page.total, strays);

    const isOverlap = !added || this.#pager!.isLoadedAlready(page, window.at(end)!, end);
    this.window = isOverlap ? window.stretch(page, end) : window.extend(page, end);
    while (this.window.pages.length > this.#pager!.maxPages) {
      this.window = this.window.drop(opposite(end), rows);
    }
    this.#recount(rows.items);
    this.change({ ...this.#ends, items: rows.items, total });
    return added;
  }

  /** By how many rows the list has grown since the last count. */
  #recount(items: readonly unknown[]): number {
    const before = this.#count;
    this.#count = items.length + this.rows.outOfView;
    return this.#count - before;
  }

  #amended(changes: Partial<List>): List {
    const { list } = this;
    const next = { ...list, ...changes } as List;
    return list && hasSameMembers(next, list) ? list : next;
  }

  change(changes: Partial<List>): void {
    if (this.list) super.patch(this.#amended(changes));
  }
}

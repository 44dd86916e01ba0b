import {
  AsyncNode,
  buildNotifier,
  hasSameMembers,
  type BuildRef,
  type Origin,
  type Ref,
} from '../graph/index.js';
import { isSameList, type Holder, type Key } from '../groups/index.js';
import type { Pages, PaginatedOptions } from './api.js';
import { GroupedRows } from './grouped-rows.js';
import { PageLoads } from './page-loads.js';
import { Pager, type Sheet } from './pager.js';
import { PlainRows, withoutRepeats, type End, type Flight, type Rows } from './rows.js';
import { Window, opposite } from './window.js';

type List = Pages<unknown>;

/** What a load or a snapshot gives: the rows, and the pages that they came in. An override has no pages. */
export interface Loaded {
  readonly items: readonly unknown[];
  readonly total: number | undefined;
  readonly window?: Pick<Window, 'sheets' | 'wayBack'>;
}

interface PageSource {
  readonly initialCursor: unknown;
  fetchPage(ref: Ref, cursor: unknown): unknown;
}

const AT_REST = { isLoadingNext: false, isLoadingPrevious: false, pageError: undefined };

const shifted = (total: number | undefined, by: number): number | undefined =>
  total === undefined ? total : Math.max(total + by, 0);

/** A paginated list's state. */
export class PaginatedNode extends AsyncNode {
  window = new Window();
  #pager: Pager | undefined;
  #loads: PageLoads | undefined;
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
    const { length } = rows.items;
    rows.insert(row, end);
    const sheet = window.at(end);
    // A row with no key can be dropped only by counting, so a page must count it.
    if (sheet && rows.items.length > length && rows.keyOf(row) === undefined) {
      this.window = window.stretch({ ...sheet, keys: [undefined] }, end);
    }
  }

  remove(key: Key): void {
    // A hook is told again of a new page's rows, and decides again.
    if (!this.isPatching) this.#loads?.exclude(key);
    this.rows.remove(key);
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
    super.forget();
    this.window = new Window();
    this.#pager = this.#loads = undefined;
  }

  protected override prepare(ref: BuildRef): void {
    super.prepare(ref);
    const [binding] = this.definition.bindings as unknown as { path: string[] }[];
    const pager = (this.#pager ??= new Pager(
      this.label,
      this.#options,
      binding ? new GroupedRows(this.attachment as Holder, binding.path) : new PlainRows(),
    ));
    const source = this.notifier as PageSource;
    this.#loads = new PageLoads(this, ref, pager, (cursor) => source.fetchPage(ref, cursor));
  }

  protected override load(ref: BuildRef, isReload: boolean): void {
    this.change(AT_REST);
    if (isReload) this.window = new Window();
    this.follow(ref, this.blueprint.build === buildNotifier ? this.#loadAll(ref) : this.blueprint.build(ref));
  }

  protected override intake(loaded: Loaded, origin: Origin): List {
    const { rows } = this;
    const { outOfView } = rows;
    const window = new Window(loaded.window?.sheets, loaded.window?.wayBack);
    const sent = withoutRepeats(rows, loaded.items);
    rows.replace(sent, origin, window.edges(sent));
    this.window = window;
    const { items } = rows;
    const total = shifted(loaded.total, items.length + rows.outOfView - outOfView - sent.length);
    this.#recount(items);
    return this.#amended({ ...this.#ends, ...AT_REST, ...(loaded.window ? {} : loaded), items, total });
  }

  /** Loads as many pages as are showing, from the first of them. */
  async #loadAll(ref: BuildRef): Promise<Loaded> {
    const {
      sheets: [first],
      wayBack,
    } = this.window;
    // A cursor that led back to the top would miss what has been added there since.
    const isInitial = !first || (this.#startsAtTop && !this.window.hasMore('start'));
    const cursor = isInitial ? (this.notifier as PageSource).initialCursor : first.cursor;
    // A snapshot with more pages may be restored meanwhile.
    const count = (): number => (ref.mounted ? this.window.sheets.length : 0);
    const { items, sheets } = await this.#pager!.fetchFrom(this.#loads!.request, cursor, count);
    if (isInitial) this.#startsAtTop = sheets[0]!.beyond.start === undefined;
    return {
      items,
      window: { sheets, wayBack },
      total: sheets.findLast(({ total }) => total !== undefined)?.total,
    };
  }

  /** Returns whether the page had rows that the list had not. */
  addPage(sheet: Sheet, sent: readonly unknown[], end: End, flight: Flight): boolean {
    const { rows, window } = this;
    const before = this.list!;
    const { pending, confirmed } = rows;
    const isQuiet = isSameList(
      [pending.left, pending.joined, confirmed.left, confirmed.joined],
      [0, 0, sheet.shift.left, sheet.shift.joined],
    );
    const added = flight.land(sent, end, window.extend(sheet, end).edges(before.items));
    const strays = this.#recount(rows.items) - added;
    // The server's count may or may not include what has just moved, so then ours goes on.
    const total =
      isQuiet && !strays ? (sheet.total ?? before.total) : shifted(before.total ?? sheet.total, strays);

    const isOverlap = !added || this.#pager!.isLoadedAlready(sheet, window.at(end)!, end);
    this.window = isOverlap ? window.stretch(sheet, end) : window.extend(sheet, end);
    while (this.window.sheets.length > (this.#options.maxPages ?? Infinity)) {
      this.window = this.window.drop(opposite(end), rows);
    }
    this.#recount(rows.items);
    this.change({ ...this.#ends, items: rows.items, total });
    return added > 0;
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

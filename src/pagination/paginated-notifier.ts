import {
  Opaque,
  asyncStateOf,
  check,
  checkFunction,
  defineNotifier,
  nodeOf,
  type AsyncProvider,
  type Checked,
  type Known,
  type AsyncValue,
  type BuildRef,
  type Ref,
  type WithNotifier,
} from '../graph/index.js';
import { checkedKey } from '../groups/extension/records.js';
import type { Id } from '../groups/index.js';
import type { Page, Pages, PaginatedOptions } from './public-types.js';
import { checkPaging } from './pages/pager.js';
import { PaginatedNode } from './paginated-node.js';

function editRows(notifier: object, edit: (node: PaginatedNode) => void): void {
  const known = (notifier as { ref?: BuildRef }).ref?.node as PaginatedNode | undefined;
  // `nodeOf` works out the value, which thousands of edits in one batch should do once.
  const node = known && !known.isStale ? known : nodeOf<PaginatedNode>(notifier);
  if (node.notifier !== notifier || !node.hasValue) return;
  node.scope.checkWritable(node);
  node.scheduler.batch(() => edit(node));
}

async function loadMore(notifier: object, end: 'start' | 'end'): Promise<void> {
  const node = nodeOf<PaginatedNode>(notifier);
  if (node.notifier === notifier) await node.loadMore(end);
}

/** A list that loads a page at a time, in either direction. */
export abstract class PaginatedNotifier<T, Cursor> extends Opaque {
  /** @internal */
  static readonly Node: unknown = PaginatedNode;
  declare protected readonly ref: Ref;
  abstract readonly initialCursor: Cursor;

  /** A change of what this watches starts the list again from `initialCursor`. */
  abstract fetchPage(ref: Ref, cursor: Cursor): Promise<Page<T, Cursor>>;

  get state(): AsyncValue<Pages<T>> {
    return asyncStateOf(this);
  }

  /** Never rejects: a failure keeps the rows and sets `pageError`. */
  loadNext(): Promise<void> {
    return loadMore(this, 'end');
  }

  /** Never rejects: a failure keeps the rows and sets `pageError`. */
  loadPrevious(): Promise<void> {
    return loadMore(this, 'start');
  }

  /** Puts a row in this list, unless it is there already. */
  insert(item: T, at: 'start' | 'end' = 'start'): void {
    check(at === 'start' || at === 'end', "A row's place", "'start' or 'end'");
    editRows(this, (node) => node.insert(item, at));
  }

  /** Takes an entity's rows out of this list; it stays elsewhere. `group` tells apart equal ids in a mixed list. */
  remove(id: Id, group?: { readonly name: string }): void {
    editRows(this, (node) => node.remove(checkedKey(id, { name: node.label }), group));
  }
}

/** A paginated list from one function. With `initialCursor: null`, annotate fetchPage's cursor. */
export function paginatedProvider<T, Cursor, Given = unknown>(
  fetchPage: (ref: Ref, cursor: Cursor) => Promise<Page<T, Cursor>>,
  options: PaginatedOptions<NoInfer<T>, Checked<readonly Known<T>[], Given>> & { initialCursor: Cursor },
): AsyncProvider<Pages<T>> & WithNotifier<PaginatedNotifier<T, Cursor>> {
  checkFunction(fetchPage, "paginatedProvider's first argument");
  check(options && 'initialCursor' in options, '`initialCursor`', 'given (null will do)');
  checkPaging(options);
  return defineNotifier(() => new FunctionNotifier(fetchPage, options.initialCursor), options) as never;
}

class FunctionNotifier<T, Cursor> extends PaginatedNotifier<T, Cursor> {
  constructor(
    readonly fetchPage: PaginatedNotifier<T, Cursor>['fetchPage'],
    readonly initialCursor: Cursor,
  ) {
    super();
  }
}

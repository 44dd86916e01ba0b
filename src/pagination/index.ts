export type * from './api.js';
export type { Sheet } from './pager.js';
export { PaginatedNode, type Loaded } from './paginated-node.js';
export { PaginatedNotifier, paginatedProvider } from './paginated-notifier.js';

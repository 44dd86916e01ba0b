export type * from './public-types.js';
export { PaginatedNode, type Loaded } from './paginated-node.js';
export { PaginatedNotifier, paginatedProvider } from './paginated-notifier.js';

export type * from './api.js';
export { PaginatedNode, type Loaded } from './paginated-node.js';
export { PaginatedNotifier, paginatedProvider } from './paginated-notifier.js';

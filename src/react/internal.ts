// What the server-rendering entries build on. The package does not export it.
export { Claims } from './claims/claims.js';
export { PageContext } from './html/page-context.js';
export { useIsHtml, useIsServerRenderer } from './lifecycle/html.js';
export { useScope } from './scope/context.js';
export { ProviderScope } from './scope/provider-scope.js';

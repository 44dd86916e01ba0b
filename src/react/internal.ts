// What the server-rendering entries build on. The package does not export it.
import type { Scope } from '../graph/index.js';
import { Claims } from './claims/claims.js';

export { PageContext } from './html/page-context.js';
export { useIsHtml, useIsServerRenderer } from './lifecycle/html.js';
export { useScope } from './scope/context.js';
export { ProviderScope } from './scope/provider-scope.js';

/** On the server, keeps all that renders read until the container is disposed. */
export function keepClaims(scope: Scope): void {
  Claims.of(scope).isKept = true;
}

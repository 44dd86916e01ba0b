import { createElement, useContext, useMemo, type ReactNode } from 'react';
import { isFromBeforeReset, receive, retire, serve } from '../../persist/internal.js';
import { RenderGuard } from '../../watching/index.js';
import { PageContext } from '../html/page-context.js';
import { useIsHtml, useIsServerRenderer } from '../lifecycle/html.js';
import { useScope } from '../scope/context.js';

/**
 * Hydrates the nearest container from `dehydrate`'s text, in time for its children. After a `reset`
 * it ignores the snapshots that the container had before, so that Back cannot show the last user's data.
 */
export function Hydrate({ snapshot, children }: { snapshot: string; children?: ReactNode }): ReactNode {
  const scope = useScope('Hydrate');
  const outer = useContext(PageContext);
  const isHtml = useIsHtml();
  const isPassive = useIsServerRenderer();
  const page = isHtml && outer?.page.root === scope.root ? outer.page : undefined;

  // In render, because the children read before any effect runs. A render that React drops does no
  // harm by it: a container takes each snapshot once, and in its place in time.
  useMemo(() => {
    if (page?.isFromBeforeReset) retire(scope, snapshot);
    if (isFromBeforeReset(scope, snapshot)) return;
    RenderGuard.of(scope).read(() => receive(scope, snapshot, { isPassive }));
  }, [scope, snapshot]);

  // Only the first snapshot is part of the HTML, however late a boundary below hydrates.
  const value = useMemo(() => {
    if (!page) return outer;
    const served = serve(scope, snapshot);
    page.add?.(served);
    return { page, above: [...outer!.above, served] };
  }, [scope, outer]);
  return createElement(PageContext.Provider, { value }, children);
}

import { createElement, useContext, useMemo, type ReactNode } from 'react';
import { isFromBeforeReset, receive, retire, serve } from '../../persist/internal.js';
import type { Scope } from '../../graph/index.js';
import { FirstStates, RenderGuard, nodeAsGiven, type Page } from '../../watching/index.js';
import { PageContext } from '../html/page-context.js';
import { useIsHtml, useIsServerRenderer } from '../lifecycle/html.js';
import { useScope } from '../scope/context.js';

/** The server's counterpart of a `HydratingPage`. */
function pageOnServer(root: Scope): Page {
  root.service(FirstStates);
  return { root, isFromBeforeReset: false, standIn: ({ node, above }) => nodeAsGiven(node, above) };
}

/**
 * Hydrates the nearest container from `dehydrate`'s text, in time for its children. After a `reset`
 * it ignores the snapshots that the container had before, so that Back cannot show the last user's data.
 */
export function Hydrate({ snapshot, children }: { snapshot: string; children?: ReactNode }): ReactNode {
  const scope = useScope('Hydrate');
  const outer = useContext(PageContext);
  const isHtml = useIsHtml();
  const isPassive = useIsServerRenderer();
  const place = isHtml && outer?.page.root === scope.root ? outer : undefined;

  // In render, because the children read before any effect runs. A render that React drops does no
  // harm by it: a container takes each snapshot once, and in its place in time.
  useMemo(() => {
    if (place?.page.isFromBeforeReset) retire(scope, snapshot);
    if (isFromBeforeReset(scope, snapshot)) return;
    RenderGuard.of(scope).read(() => receive(scope, snapshot, { isPassive }));
  }, [scope, snapshot]);

  // Only the first snapshot is part of the HTML, however late a boundary below hydrates.
  const value = useMemo(() => {
    if (!place && !isPassive) return outer;
    const { page, above } = place ?? { page: pageOnServer(scope.root), above: [] };
    const served = serve(scope, snapshot);
    page.add?.(served);
    return { page, above: [...above, served] };
  }, [scope, outer]);
  return createElement(PageContext.Provider, { value }, children);
}

import { createElement, useContext, useMemo, type ReactNode } from 'react';
import type { Scope } from '../../graph/index.js';
import { HydratingPage } from '../../watching/index.js';
import { PageContext } from './page-context.js';

interface Props {
  scope: Scope | undefined;
  isHydrating: boolean;
  children?: ReactNode;
}

/** Starts a page where the outermost scope of a container hydrates. */
export function PageScope({ scope, isHydrating, children }: Props): ReactNode {
  const outer = useContext(PageContext);
  const root = scope?.root;
  // Not made again when `isHydrating` ends, because the boundaries below hydrate later.
  const value = useMemo(
    () =>
      isHydrating && root && outer?.page.root !== root ? { page: new HydratingPage(root), above: [] } : outer,
    [root, outer],
  );
  return createElement(PageContext.Provider, { value }, children);
}

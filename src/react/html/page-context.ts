import { createContext, useContext, useId } from 'react';
import type { Node, Scope } from '../../graph/index.js';
import type { HtmlRead, Page } from '../../watching/index.js';

export interface PlaceInPage extends Pick<HtmlRead, 'above'> {
  readonly page: Page;
}

/** Its value never changes, or React would have to give up the HTML that is not hydrated yet. */
export const PageContext = /* @__PURE__ */ createContext<PlaceInPage | undefined>(undefined);

/** Gives the function that finds the stand-ins for one render's looks, in their order. */
export function useStandIns(): (scope: Scope, node: Node, suspends: boolean) => Node | undefined {
  const context = useContext(PageContext);
  const id = useId();
  let count = 0;
  return ({ root }, node, suspends) =>
    context?.page.root === root
      ? context.page.standIn({ node, suspends, place: `${id}${count++ || ''}`, above: context.above })
      : undefined;
}

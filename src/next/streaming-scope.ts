// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- an ambient module cannot be imported
/// <reference path="./navigation.d.ts" />
// With its extension, which Node needs when a test runner loads this file.
import { useServerInsertedHTML } from 'next/navigation.js';
import { createElement, useEffect, useMemo, type ReactNode } from 'react';
import type { ContainerOptions } from '../graph/index.js';
import { PageContext, ProviderScope, useIsHtml, useIsServerRenderer, useScope } from '../react/internal.js';
import type { Page } from '../watching/index.js';
import { BrowserPage } from './browser-page.js';
import { ServerPage } from './server-page.js';

interface StreamProps {
  /** For the scripts that carry the data, under a Content Security Policy. */
  nonce?: string | undefined;
  children?: ReactNode;
}

function Stream({ nonce, children }: StreamProps): ReactNode {
  const scope = useScope('StreamingScope');
  const isHtml = useIsHtml();
  const isServer = useIsServerRenderer();
  const openPage = (): Page | undefined => {
    // A container that is made after hydration is a new start, and the page's data is not for it.
    if (!isHtml) return;
    return isServer ? scope.root.service(ServerPage) : scope.root.service(BrowserPage);
  };
  const value = useMemo(() => {
    const page = openPage();
    return page && { page, above: [] };
  }, [scope]);
  const page = value?.page;
  useServerInsertedHTML(() => {
    const script = page instanceof ServerPage && page.flush();
    return script ? createElement('script', { nonce, dangerouslySetInnerHTML: { __html: script } }) : null;
  });
  useEffect(() => (page instanceof BrowserPage ? page.follow() : undefined), [page]);
  return createElement(PageContext.Provider, { value }, children);
}

/**
 * The root scope of an App Router app: a container for each request on the server, and one in the
 * browser. What a component suspends on while the server renders it streams to the browser with its HTML.
 */
export function StreamingScope({ nonce, children, ...options }: ContainerOptions & StreamProps): ReactNode {
  // A timer for each provider would keep the whole request in memory until it fired.
  if (useIsServerRenderer()) options.defaults = { ...options.defaults, keepAlive: true };
  return createElement(ProviderScope, options, createElement(Stream, { nonce }, children));
}

// All that this package uses of Next.js, which it does not install.
declare module 'next/navigation.js' {
  import type { ReactNode } from 'react';

  /** On the server, Next.js calls back before each piece of HTML that it sends, and puts the result ahead of it. */
  export function useServerInsertedHTML(callback: () => ReactNode): void;
}

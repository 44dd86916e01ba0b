// Stands for `next/navigation`, and works as its hook does. examples/next is checked with the real one.
import { createContext, useContext, type ReactNode } from 'react';

export const ServerInsertedHTMLContext = createContext<((callback: () => ReactNode) => void) | null>(null);

export function useServerInsertedHTML(callback: () => ReactNode): void {
  useContext(ServerInsertedHTMLContext)?.(callback);
}

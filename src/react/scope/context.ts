import { createContext, useContext } from 'react';
import { HeadwatersError, type Container, type Scope } from '../../graph/index.js';
import type { Gate } from '../subscriptions/gate.js';

export const ScopeContext = /* @__PURE__ */ createContext<Scope | undefined>(undefined);
export const GateContext = /* @__PURE__ */ createContext<Gate | undefined>(undefined);

/** `user` names the hook or component, for the error. */
export function useScope(user: string): Scope {
  const scope = useContext(ScopeContext);
  if (scope) return scope;
  throw new HeadwatersError(
    'missing-scope',
    `${user} was used outside any ProviderScope. Put <ProviderScope> around the app.`,
  );
}

/** The nearest scope's container, for event handlers and effects. It causes no render. */
export function useContainer(): Container {
  return useScope('useContainer');
}

import { createElement, useContext, useState, type ReactNode } from 'react';
import { GateContext, ScopeContext } from './context.js';
import { Gate } from '../subscriptions/gate.js';
import { OnCommit } from '../lifecycle/on-commit.js';

/** While `when` holds, the components below stop listening and keep their state. */
export function Pause({ when, children }: { when: boolean; children?: ReactNode }): ReactNode {
  const scope = useContext(ScopeContext);
  const parent = useContext(GateContext);
  const [gate] = useState(() => new Gate(parent, !!when));
  return createElement(
    GateContext.Provider,
    { value: gate },
    createElement(OnCommit, { run: () => gate.setClosed(!!when, scope) }),
    children,
  );
}

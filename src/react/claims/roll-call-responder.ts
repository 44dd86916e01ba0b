import {
  createContext,
  createElement,
  startTransition,
  useInsertionEffect,
  useMemo,
  useState,
  type ReactNode,
} from 'react';
import { useIsHtml } from '../lifecycle/html.js';
import { Presence, usePresence } from '../lifecycle/presence.js';
import { retriesOnContextChange } from '../lifecycle/react-features.js';
import { WhenIdle } from '../lifecycle/when-idle.js';
import type { Claims } from './claims.js';
import type { Responder, RollCall } from './roll-call.js';

/** Nothing reads it. Its changing makes React retry the boundaries that show a fallback. */
const RetryContext = /* @__PURE__ */ createContext(0);

interface Question {
  readonly count: number;
  readonly answer?: () => void;
}

class ScopeResponder extends Presence implements Responder {
  constructor(
    readonly rollCall: RollCall | undefined,
    readonly isThorough: boolean,
    readonly ask: (answer: () => void) => void,
  ) {
    super();
  }

  protected removed(): void {
    this.rollCall?.leave(this);
  }
}

/** Puts the roll calls of `claims`, if any, to React. */
export function RollCallResponder(props: { claims: Claims | undefined; children?: ReactNode }): ReactNode {
  const { claims, children } = props;
  const isHtml = useIsHtml();
  // A change of context would make React give up the server's HTML where it has yet to hydrate.
  const [isThorough] = useState(!isHtml && retriesOnContextChange());
  const [{ count, answer }, setQuestion] = useState<Question>({ count: 0 });
  const responder = useMemo(
    () =>
      new ScopeResponder(claims?.rollCall, isThorough, (answer) =>
        startTransition(() => setQuestion((last) => ({ count: last.count + 1, answer }))),
      ),
    [claims],
  );
  usePresence(responder, () => claims?.rollCall.join(responder));

  const earlier = [...(claims?.attempts ?? [])].filter(({ isOpen }) => !isOpen);
  useInsertionEffect(() => {
    for (const attempt of earlier.splice(0)) attempt.isSuperseded = true;
  }, [children]);

  return createElement(
    RetryContext.Provider,
    { value: isThorough ? count : 0 },
    children,
    answer && createElement(WhenIdle, { key: count, run: answer }),
  );
}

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
  readonly key: number;
  /** How often React has been made to retry. */
  readonly retries: number;
  readonly run?: () => void;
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
  const [{ key, retries, run }, setQuestion] = useState<Question>({ key: 0, retries: 0 });
  const responder = useMemo(
    () =>
      new ScopeResponder(claims?.rollCall, isThorough, (answer) => {
        const whenIdle = (run: () => void, retries = 0): void =>
          setQuestion((last) => ({ key: last.key + 1, retries: last.retries + retries, run }));
        // Only after an urgent retry does React also render the siblings behind a `lazy` or a `use`. It
        // waits for React's own retries to end, or the two kinds would set each other off without end.
        startTransition(() => whenIdle(isThorough ? () => whenIdle(answer, 1) : answer));
      }),
    [claims],
  );
  usePresence(responder, () => claims?.rollCall.join(responder));

  const earlier = [...(claims?.attempts ?? [])].filter(({ isOpen }) => !isOpen);
  useInsertionEffect(() => {
    for (const attempt of earlier.splice(0)) attempt.isSuperseded = true;
  }, [children]);

  return createElement(
    RetryContext.Provider,
    { value: retries },
    children,
    run && createElement(WhenIdle, { key, run }),
  );
}

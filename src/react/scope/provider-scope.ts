import {
  createElement,
  useContext,
  useId,
  useInsertionEffect,
  useReducer,
  useState,
  type ReactNode,
} from 'react';
import { Scope, check, type Container, type ContainerOptions } from '../../graph/index.js';
import { Claims } from '../claims/claims.js';
import { RollCallResponder } from '../claims/roll-call-responder.js';
import { PageScope } from '../html/page-scope.js';
import { useIsHtml, useIsServerRenderer } from '../lifecycle/html.js';
import { OnCommit } from '../lifecycle/on-commit.js';
import { OnRemoval } from '../lifecycle/on-removal.js';
import { ContainerChoice } from './container-choice.js';
import { ScopeContext } from './context.js';

function checkGiven(container: Container, options: ContainerOptions): asserts container is Scope {
  check(container instanceof Scope, "A ProviderScope's container", 'the result of createContainer or child');
  const { overrides, observers, defaults, revalidateOn, onError, onFailure } = options;
  check(
    !(overrides?.length || observers?.length || defaults || revalidateOn || onError || onFailure),
    'The options of a ProviderScope that is given a container',
    'passed to createContainer instead, or to a ProviderScope inside this one',
  );
}

/**
 * Gives the components below a container. It makes one (a child, when nested) and disposes it on
 * unmount, or else uses `container` and leaves it be.
 */
export function ProviderScope(
  props: ContainerOptions & { container?: Container; children?: ReactNode },
): ReactNode {
  const { container, children } = props;
  const parent = useContext(ScopeContext);
  const isHtml = useIsHtml();
  const isServerRenderer = useIsServerRenderer();
  const isOnServer = isHtml && typeof document === 'undefined';
  const renderer = !isHtml ? 'browser' : isOnServer || isServerRenderer ? 'server' : 'hydration';
  const id = useId();
  const render = { parent, props, renderer, place: renderer === 'hydration' ? id : undefined } as const;
  const [choice] = useState(() => new ContainerChoice());
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);

  if (container) checkGiven(container, props);
  const owned = container ? undefined : choice.open(render);
  const scope = container && choice.accepts(container, render) ? container : owned?.scope;
  // Nested scopes share their root container's claims.
  const claims = scope && scope.root !== parent?.root ? Claims.of(scope) : undefined;
  if (claims) claims.isOnServer = isOnServer;

  // Unlike the others, this kind of effect also runs in a tree that is committed hidden.
  useInsertionEffect(() => {
    choice.commit(owned);
    if (scope) Claims.of(scope).committed();
  });
  const update = (): void => {
    if (owned?.owner === choice) owned.update(props);
    // The children have waited, or a sibling scope that looks the same has taken the container.
    else if (owned || !scope) renderAgain();
  };
  return createElement(
    ScopeContext.Provider,
    { value: scope },
    createElement(OnCommit, { run: update }),
    scope &&
      createElement(
        PageScope,
        { scope, isHydrating: renderer === 'hydration' },
        createElement(RollCallResponder, { claims }, children),
      ),
    owned && createElement(OnRemoval, { key: choice.keyOf(owned), run: () => choice.close(owned) }),
  );
}

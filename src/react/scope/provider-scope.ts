import {
  createElement,
  useContext,
  useInsertionEffect,
  useReducer,
  useState,
  useSyncExternalStore,
  type ReactNode,
} from 'react';
import { Scope, check, type Container, type ContainerOptions } from '../../graph/index.js';
import { ScopeContext } from './context.js';
import { OnCommit } from '../lifecycle/on-commit.js';
import { OnRemoval } from '../lifecycle/on-removal.js';
import { Slot } from './container-choice.js';

const subscribeToNothing = () => (): void => {};

/** Whether this is a render on the server, or the one that hydrates its HTML. */
function useIsHtml(): boolean {
  let isHtml = false;
  // Both snapshots are equal, or hydration would be followed by another render.
  useSyncExternalStore(
    subscribeToNothing,
    () => true,
    () => (isHtml = true),
  );
  return isHtml;
}

function checkGiven(container: Container, options: ContainerOptions): asserts container is Scope {
  check(container instanceof Scope, "A ProviderScope's container", 'the result of createContainer or child');
  const { overrides, observers, defaults, revalidateOn, onError } = options;
  check(
    !(overrides?.length || observers?.length || defaults || revalidateOn || onError),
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
  const [slot] = useState(() => new Slot());
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  if (container) checkGiven(container, props);
  const owned = container ? undefined : slot.open(parent, props, isHtml);
  const scope = (container as Scope | undefined) ?? owned?.scope;
  // Unlike the others, this kind of effect also runs in a tree that is committed hidden.
  useInsertionEffect(() => slot.commit(owned));
  const update = (): void => {
    if (owned?.owner === slot) owned.update(props);
    // The children have waited, or a sibling scope that looks the same has taken the container.
    else if (!container) renderAgain();
  };
  return createElement(
    ScopeContext.Provider,
    { value: scope },
    createElement(OnCommit, { run: update }),
    scope && children,
    owned && createElement(OnRemoval, { key: slot.keyOf(owned), run: () => slot.close(owned) }),
  );
}

import { getContext, setContext } from 'svelte';
import { Scope, type Container } from '../graph/index.js';
import { attempt, checkContainer, missingContainer } from '../watching/index.js';

const CONTAINER = /* @__PURE__ */ Symbol('headwaters');

/** Gives this component and those below it a container, which stays the caller's to dispose. Returns it. */
export function setContainer(container: Container): Container {
  return setContext(CONTAINER, checkContainer(container, 'setContainer'));
}

/** `user` names the function, for the error. */
export function getScope(user: string): Scope {
  const scope = attempt(() => getContext(CONTAINER));
  if (scope instanceof Scope) return scope;
  missingContainer(
    user,
    "Call it in a component's script, at or below one that calls setContainer. Elsewhere, give watch { container }.",
  );
}

/** The nearest container, for event handlers. Call it while the component initialises. */
export function getContainer(): Container {
  return getScope('getContainer');
}

import {
  DestroyRef,
  InjectionToken,
  Injector,
  assertInInjectionContext,
  inject,
  makeEnvironmentProviders,
  runInInjectionContext,
  type EnvironmentProviders,
} from '@angular/core';
import { createContainer, type Container, type Scope } from '../graph/index.js';
import { checkContainer, missingContainer } from '../watching/index.js';

const CONTAINER = /* @__PURE__ */ new InjectionToken<Scope | null>('headwaters');

/**
 * For an app's or a route's providers. Without a container, or with a function, each app (so each server
 * request) has its own, which ends with it. In the function, `injectContainer` gives the container above.
 */
export function provideHeadwaters(
  container: Container | (() => Container) = createContainer,
): EnvironmentProviders {
  return makeEnvironmentProviders([
    typeof container === 'function'
      ? { provide: CONTAINER, useFactory: () => createOwned(container) }
      : { provide: CONTAINER, useValue: checkContainer(container, 'provideHeadwaters') },
  ]);
}

function createOwned(create: () => Container): Scope {
  const above = { provide: CONTAINER, useValue: inject(CONTAINER, { skipSelf: true, optional: true }) };
  const injector = Injector.create({ providers: [above], parent: inject(Injector) });
  const scope = checkContainer(runInInjectionContext(injector, create), 'provideHeadwaters');
  inject(DestroyRef).onDestroy(() => scope.dispose());
  return scope;
}

/** `user` names the function, for the error. */
export function scopeIn(injector: Injector, user: string): Scope {
  return (
    injector.get(CONTAINER, null) ?? missingContainer(user, "Add provideHeadwaters() to the app's providers.")
  );
}

/** The nearest container, for event handlers, guards and resolvers. */
export function injectContainer(): Container {
  assertInInjectionContext(injectContainer);
  return scopeIn(inject(Injector), 'injectContainer');
}

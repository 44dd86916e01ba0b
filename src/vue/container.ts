import {
  getCurrentInstance,
  hasInjectionContext,
  inject,
  provide,
  type InjectionKey,
  type Plugin,
} from 'vue';
import { check, createContainer, type Container, type Scope } from '../graph/index.js';
import { checkContainer, missingContainer } from '../watching/index.js';

const CONTAINER: InjectionKey<Scope> = /* @__PURE__ */ Symbol('headwaters');

/** What each component has provided, since `inject` looks only above it. */
const provided = /* @__PURE__ */ new WeakMap<object, Scope>();

/** `app.use(headwaters, container)`. Without a container it makes one, which ends with the app. */
export const headwaters: Plugin<[container?: Container]> = {
  install(app, given) {
    const scope = checkContainer(given ?? createContainer(), 'app.use(headwaters)');
    app.provide(CONTAINER, scope);
    if (!given) app.onUnmount(() => scope.dispose());
  },
};

/** Gives this component and those below it a container, which stays the caller's to dispose. */
export function provideContainer(container: Container): void {
  const scope = checkContainer(container, 'provideContainer');
  const instance = getCurrentInstance();
  check(instance, 'provideContainer', "called in a component's setup");
  provided.set(instance, scope);
  provide(CONTAINER, scope);
}

/** `user` names the composable, for the error. */
export function useScope(user: string): Scope {
  if (!hasInjectionContext())
    missingContainer(user, "Call it in a component's setup, or in app.runWithContext.");
  return (
    provided.get(getCurrentInstance()!) ??
    inject(CONTAINER, null) ??
    missingContainer(user, 'Call app.use(headwaters), or provideContainer in a component above.')
  );
}

/** The nearest container, for event handlers. It causes no render. */
export function useContainer(): Container {
  return useScope('useContainer');
}

// What both composables need from the setup that calls them.
import {
  getCurrentInstance,
  getCurrentScope,
  inject,
  isRef,
  onActivated,
  onDeactivated,
  onMounted,
  ssrContextKey,
  type ComponentInternalInstance,
  type MaybeRefOrGetter,
} from 'vue';
import type { Listenable } from '../graph/index.js';
import { getterOf } from '../watching/index.js';

interface NestedScope {
  readonly detached: boolean;
  readonly parent?: NestedScope;
}

/** Not `toValue`, which would take a mutation for a getter. */
export function toGetter<T>(source: MaybeRefOrGetter<Listenable<T>>): () => Listenable<T> {
  return isRef(source) ? () => source.value : getterOf(source);
}

/** The server unmounts nothing, so a subscription made there would never end. */
export function isOnServer(): boolean {
  return !!inject(ssrContextKey, null);
}

/** Pauses while a `KeepAlive` has put the component away. */
export function pauseWhileDeactivated(subscriber: { pause(): void; resume(): void }): void {
  const instance = getCurrentInstance();
  if (!instance || !ownsCurrentScope(instance)) return;
  onDeactivated(() => subscriber.pause());
  onActivated(() => subscriber.resume());
  onMounted(() => isDeactivated(instance) && subscriber.pause());
}

/** A store is set up during the setup of its first user, and must not pause with that one. */
function ownsCurrentScope(instance: ComponentInternalInstance): boolean {
  const own = (instance as { scope?: unknown }).scope;
  let scope = getCurrentScope() as NestedScope | undefined;
  while (scope && !scope.detached) scope = scope.parent;
  return scope === own;
}

function isDeactivated(instance: ComponentInternalInstance | null): boolean {
  return !!instance && (instance.isDeactivated || isDeactivated(instance.parent));
}

import type { AnyProvider, Listenable, StateProvider, Target } from '../api/types.js';
import { check, checkFunction } from '../errors.js';
import type { Invalidatable } from './extension.js';
import type { Node } from './node.js';
import { Opaque } from '../data/opaque.js';
import type { Scope } from './scope.js';
import { checkShared, checkSharedLater } from '../scoping/homes.js';
import { selectionOf } from './selection.js';

/** What containers, refs and transactions have in common. */
export abstract class BaseTarget extends Opaque implements Target {
  /** The container to act on. Throws if this target may no longer be used. */
  abstract readonly scope: Scope;
  /** False for a target from before a reset, whose writes are dropped. */
  abstract readonly canWrite: boolean;

  read<T>(listenable: Listenable<T>): T {
    const { definition, lens, awaits } = selectionOf(listenable);
    const { scope } = this;
    const node = scope.resolve(definition);
    if (awaits) node.updateForPromise();
    else node.update();
    this.didRead(node);
    checkShared(scope, node);
    if (!lens) return node.value as T;
    if (!awaits) return lens(node)();
    node.holdUntilSettled();
    return checkSharedLater(scope, node, lens(node)());
  }

  set<T>(provider: StateProvider<T>, value: T | ((current: T) => T)): void {
    check(provider?.writable, 'What is set', 'a state provider (call a method to change a notifier)');
    if (!this.canWrite) return;
    const node = this.scope.resolve(selectionOf(provider).definition);
    this.batch(() => {
      node.update();
      checkShared(this.scope, node);
      node.assign(typeof value === 'function' ? (value as (current: T) => T)(node.value as T) : value);
    });
  }

  exists(provider: AnyProvider): boolean {
    return !!this.scope.find(selectionOf<unknown>(provider).definition)?.ref;
  }

  invalidate(what: object): void {
    const invalidatable = what as Partial<Invalidatable> | undefined;
    check(invalidatable?.invalidateIn, 'What is invalidated', 'a provider, a family or a group');
    if (this.canWrite) this.batch(() => invalidatable.invalidateIn!(this.scope));
  }

  refresh<T>(listenable: Listenable<T>): T {
    const { definition } = selectionOf(listenable);
    // Made first if need be, so that a provider which could answer without a load knows to load.
    if (this.canWrite) this.scope.resolve(definition).invalidate();
    return this.read(listenable);
  }

  batch<R>(writes: () => R): R {
    checkFunction(writes, 'A batch');
    return this.scope.scheduler.batch(writes);
  }

  protected didRead(_node: Node): void {}
}

export function targetOf(target: unknown): BaseTarget {
  check(target instanceof BaseTarget, 'The target', 'a container, a ref or a transaction');
  return target;
}

import type { AnyProvider, AsyncProvider, Listenable, StateProvider, Target } from '../api/types.js';
import { Opaque } from '../data/opaque.js';
import { check, checkFunction } from '../errors.js';
import { checkShared, checkSharedLater } from '../scoping/homes.js';
import type { Invalidatable } from './extension.js';
import type { Node } from './node.js';
import type { Scope } from './scope.js';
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

  set<T>(provider: StateProvider<T> | AsyncProvider<T>, value: unknown): void {
    const { writable, future } = Object(provider) as StateProvider<T> & AsyncProvider<T>;
    const expected = 'a state provider or an async one (call a method to change a notifier)';
    check(writable || future, 'What is set', expected);
    if (!this.canWrite) return;
    const node = this.scope.resolve(selectionOf<unknown>(provider).definition);
    // Only its node tells whether a notifier is async.
    check(writable || node.isAsync, 'What is set', expected);
    this.batch(() => {
      node.update();
      checkShared(this.scope, node);
      node.set(value, this);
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

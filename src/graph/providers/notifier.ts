import type { Override, Ref } from '../api/types.js';
import { AsyncDefinition } from '../loading/async-definition.js';
import { AsyncNode } from '../loading/async-node.js';
import { amend, data, type AsyncValue } from '../api/async-value.js';
import type { BuildRef } from '../nodes/build-ref.js';
import type { Blueprint } from '../nodes/definition.js';
import { HeadwatersError, check, checkFunction } from '../errors.js';
import { Node } from '../nodes/node.js';
import { UNSET } from '../propagation/signal.js';
import { Opaque } from '../data/opaque.js';
import { applyRecipe, type Recipe } from '../recipes/recipe.js';
import { Selection, type Lens } from '../nodes/selection.js';

/** The notifier's node, brought up to date unless that would be a rebuild from within. */
export function nodeOf<N extends Node>(notifier: object): N {
  const node = (notifier as { ref?: BuildRef }).ref?.node;
  check(node, 'A notifier', 'made by notifierProvider, and not used in its constructor');
  node.flushPatch();
  if (node.notifier === notifier && !node.isBusy && !node.isPatching) node.update();
  return node as N;
}

function assign(notifier: object, state: unknown): void {
  const node = nodeOf(notifier);
  if (node.notifier === notifier && node.ref?.canWrite) node.assign(state);
}

/** State, with the methods that change it. One instance lasts across rebuilds. */
export abstract class Notifier<T> extends Opaque {
  /** @internal */
  static readonly Node: unknown = Node;
  declare protected readonly ref: Ref;

  /** Gives the first state, and a new one whenever something that it watches changes. */
  abstract build(): T;

  get state(): T {
    const node = nodeOf(this);
    if (node.state !== UNSET) return node.value as T;
    throw new HeadwatersError('no-value', `${node.label} has no state until build returns one.`);
  }

  set state(state: T) {
    assign(this, state);
  }

  update(recipe: Recipe<T>): T {
    this.state = applyRecipe(this.state, recipe);
    return this.state;
  }
}

export function asyncStateOf<T>(notifier: object): AsyncValue<T> {
  const node = nodeOf<AsyncNode>(notifier);
  return (node.isBusy || (node.state as unknown) === UNSET ? node.loaded : node.state) as AsyncValue<T>;
}

/** State that loads, with the methods that change it. One instance lasts across rebuilds. */
export abstract class AsyncNotifier<T> extends Opaque {
  /** @internal */
  static readonly Node: unknown = AsyncNode;
  declare protected readonly ref: Ref;

  /** Loads the state, and again whenever something that it watches changes. */
  abstract build(): T | Promise<T>;

  get state(): AsyncValue<T> {
    return asyncStateOf(this);
  }

  set state(state: AsyncValue<T>) {
    assign(this, state);
  }

  /** Settles with the newest load. */
  get future(): Promise<T> {
    const node = nodeOf<AsyncNode>(this);
    node.holdUntilSettled();
    return node.future.promise as Promise<T>;
  }

  /** Applies at once where there is a value, else as soon as there is one. */
  async update(recipe: Recipe<T>): Promise<T> {
    const loaded = this.state.hasValue ? undefined : await this.future;
    const { state } = this;
    const value = applyRecipe((state.hasValue ? state.value : loaded) as T, recipe);
    this.state = state.isLoading ? amend(state, { hasValue: true, value }) : data(value);
    return nodeOf(this).notifier === this ? (this.state.value as T) : value;
  }
}

const readNotifier: Lens<unknown> = (node) => () => {
  if (node.notifier) return node.notifier;
  throw node.error;
};

class NotifierDefinition extends AsyncDefinition {
  get notifier(): Selection {
    return new Selection(this, readNotifier);
  }

  overrideWithNotifier(createNotifier: () => object): Override {
    checkFunction(createNotifier, "A notifier's override");
    return this.override({ createNotifier });
  }
}

/** A provider of any class of notifier. Which one is known only when a container makes it. */
export function defineNotifier(createNotifier: () => object, options: Blueprint['options']): unknown {
  checkFunction(createNotifier, "notifierProvider's first argument");
  return new NotifierDefinition({ build: buildNotifier, createNotifier, options });
}

export function buildNotifier(ref: Ref): unknown {
  return ((ref as BuildRef).node.notifier as Notifier<unknown>).build();
}

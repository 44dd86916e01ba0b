import { isObservable, type ObservableInput } from 'rxjs';
import type {
  AsyncOptions,
  AsyncProvider,
  Override,
  Provider,
  ProviderOptions,
  Ref,
  StateProvider,
} from '../api/types.js';
import type { Checked, Known } from '../api/binding-types.js';
import { AsyncDefinition } from '../loading/async-definition.js';
import { AsyncNode } from '../loading/async-node.js';
import { Definition } from '../nodes/definition.js';
import { checkFunction } from '../errors.js';
import { Node } from '../nodes/node.js';
import { isThenable } from '../data/promises.js';
import { StateNode } from './state-node.js';
import { StreamNode, isPulled } from '../loading/stream-node.js';

class StateDefinition extends Definition {
  get writable(): true {
    return true;
  }
}

/** A value computed from other providers. */
export function provider<T, Given = unknown>(
  build: (ref: Ref) => T,
  options: ProviderOptions<NoInfer<T>, Checked<Known<T>, Given>> = {},
): Provider<T> {
  return new Definition({ Node, build, options }) as Provider<T>;
}

/** A value that `set` replaces. */
export function stateProvider<T, Given = unknown>(
  initial: (ref: Ref) => T,
  options: ProviderOptions<NoInfer<T>, Checked<Known<T>, Given>> = {},
): StateProvider<T> {
  return new StateDefinition({ Node: StateNode, build: initial, options }) as StateProvider<T>;
}

/** A value that is fetched. */
export function asyncProvider<T, Given = unknown>(
  build: (ref: Ref) => T | Promise<T>,
  options: AsyncOptions<NoInfer<T>, Checked<Known<T>, Given>> = {},
): AsyncProvider<T> {
  return new AsyncDefinition({ Node: AsyncNode, build, options }) as AsyncProvider<T>;
}

/** The latest event of an observable, an async iterable or a readable stream. */
export function streamProvider<T, Given = unknown>(
  build: (ref: Ref) => ObservableInput<T>,
  options: Omit<AsyncOptions<NoInfer<T>, Checked<Known<T>, Given>>, 'staleTime' | 'refetchInterval'> = {},
): AsyncProvider<T> {
  return new StreamDefinition({ Node: StreamNode, build, options }) as AsyncProvider<T>;
}

class StreamDefinition extends AsyncDefinition {
  /** An override's build gives a value or a promise, as for any async provider, or else a stream. */
  override overrideWith(build: (ref: Ref) => unknown): Override {
    checkFunction(build, "An override's build");
    return super.overrideWith((ref) => {
      const result = build(ref);
      return isStream(result) ? result : [result];
    });
  }
}

function isStream(value: unknown): boolean {
  return isThenable(value) || isObservable(value) || isPulled(value);
}

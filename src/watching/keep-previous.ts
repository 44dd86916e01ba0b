import { isObject, type AsyncValue, type Node, type Scope, type Selection } from '../graph/index.js';

/** What a component shows under `keepPrevious`. It never changes, so a render that is dropped leaves no trace. */
export interface Shown<T> {
  readonly state: T;
  /** The provider whose value it is: the one asked for, or the previous one. */
  readonly source: Node;
  /** How often the source's container had been reset. */
  readonly resets: number;
  /** The state of the provider asked for. */
  readonly own: T;
}

const isAsyncValue = (state: unknown): state is AsyncValue<unknown> =>
  isObject(state) && 'hasValue' in state && 'isReloading' in state;

/**
 * While `provider` loads its first value, lends it that of the provider which was shown last. A failure
 * shows without one, because no flag would then say that the value is another provider's.
 *
 * `watch` gives a provider's state and follows it. It is called for the previous provider for just as long
 * as that shows, which keeps its value live.
 */
export function keepPrevious<T>(
  scope: Scope,
  provider: Selection<T>,
  last: Shown<T> | undefined,
  watch: (provider: Selection) => unknown,
): Shown<T> {
  const own = watch(provider) as T;
  const source = scope.resolve(provider.definition);
  const isWaiting = isAsyncValue(own) && own.status === 'loading' && !own.hasValue;
  if (isWaiting && last && last.source !== source && canLend(scope, last)) {
    const previous = watch(last.source.definition);
    if (isAsyncValue(previous) && previous.hasValue) {
      const { value, isFromCache } = previous;
      if (last.own === own && Object.is((last.state as typeof own).value, value)) return last;
      return { ...last, own, state: { ...own, hasValue: true, value, isFromCache, isReloading: true } };
    }
  }
  return { state: own, own, source, resets: source.scope.resets };
}

function canLend(scope: Scope, { source, resets }: Shown<unknown>): boolean {
  return source.hasValue && source.scope.resets === resets && scope.find(source.definition) === source;
}

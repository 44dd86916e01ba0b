// The public shapes of the graph. The classes behind them are internal.
import type { ObservableInput } from 'rxjs';
import type { AsyncValue } from './async-value.js';
import type { Bindings, Known } from './binding-types.js';

/** Anything that can be read, watched or listened to. */
export interface Listenable<T> {
  /** A part of the value, which changes only when that part does. */
  select<S>(selector: (value: T) => S, equals?: (a: S, b: S) => boolean): Listenable<S>;
}

export interface Provider<T> extends Listenable<T> {
  readonly name: string | undefined;
  overrideWithValue(value: T): Override;
  overrideWith(build: (ref: Ref) => T): Override;
}

export interface StateProvider<T> extends Provider<T> {
  readonly writable: true;
}

export interface AsyncProvider<T> extends Listenable<AsyncValue<T>> {
  readonly name: string | undefined;
  /** Settles with the newest load. */
  readonly future: Listenable<Promise<T>>;
  /** A part of the loaded value. Who watches it rebuilds only when that part changes. */
  selectAsync<S>(selector: (value: T) => S): Listenable<Promise<S>>;
  overrideWithValue(value: AsyncValue<T>): Override;
  overrideWith(build: (ref: Ref) => T | Promise<T>): Override;
}

export interface WithNotifier<N> {
  readonly notifier: Listenable<N>;
  overrideWithNotifier(create: () => N): Override;
}

export interface Family<Args extends unknown[], P> {
  (...args: Args): P;
  overrideWith(create: (...args: Args) => P): Override;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- these types are invariant, so `unknown` fits none */
export type AnyProvider = Provider<any> | AsyncProvider<any>;
export type AnyFamily = Family<any, AnyProvider>;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** What the graph knows of a group: that its providers can be invalidated together. */
export interface AnyGroup {
  readonly name: string;
  isolate(): Override;
}

export interface Override {
  readonly kind: 'override';
}

/** `false`, a number of retries, or a function that gives the next delay in ms (`undefined` to stop). */
export type Retry = false | number | ((failures: number, error: unknown) => number | undefined);

export interface ProviderOptions<T, Group = Bindings<Known<T>>> {
  name?: string;
  /** How long the state outlives its last listener: ms, `true` for ever, `false` not at all. */
  keepAlive?: boolean | number;
  /** A new value that equals the old one is dropped. Default: `Object.is`. */
  equals?: (a: T, b: T) => boolean;
  /** Providers whose override in a child container gives this one its own state there. */
  dependencies?: readonly (AnyProvider | AnyFamily)[];
  /** Where the value's entities are. */
  group?: Group;
  /** Saved by `persist`. Needs a name, its own or its family's. */
  restorable?: boolean;
}

export interface AsyncOptions<T, Group = Bindings<Known<T>>> extends ProviderOptions<T, Group> {
  /** Default: 3 retries from 200 ms, doubling. */
  retry?: Retry;
  /** After this many ms, a new listener or `revalidateOn` refreshes the value. Default: never. */
  staleTime?: number;
  /** Refreshes this many ms after each load, while listened to and the page is visible. */
  refetchInterval?: number;
  /** The parts of an answer that equal the last one's keep their identity, as they do under a group. */
  structuralSharing?: boolean;
}

export interface Subscription<T> {
  read(): T;
  /** Goes on holding the provider, and hears nothing until `resume`. */
  pause(): void;
  resume(): void;
  unsubscribe(): void;
}

export type Listener<T> = (next: T, previous: T | undefined) => void;

export interface ListenOptions {
  fireImmediately?: boolean;
  /** Gets the error of a synchronous build or a selector. Default: the container's `onError`. */
  onError?: (error: unknown) => void;
}

/** What containers, refs, component refs and transactions all offer. */
export interface Target {
  /** The current value. Builds the provider if needed, and makes no dependency. */
  read<T>(listenable: Listenable<T>): T;
  /** Gives an async provider a value. A load in flight does not undo it. */
  set<T>(provider: AsyncProvider<T>, value: NoInfer<T | ((current: T | undefined) => T)>): void;
  /** Replaces a state provider's value. */
  set<T>(provider: StateProvider<T>, value: NoInfer<T | ((current: T) => T)>): void;
  /** Whether the provider has state now. Builds nothing. */
  exists(provider: AnyProvider): boolean;
  /** Rebuilds soon if listened to, else at the next use. */
  invalidate(what: AnyProvider | AnyFamily | AnyGroup): void;
  /** `invalidate`, then `read`. */
  refresh<T>(listenable: Listenable<T>): T;
  /** Listeners hear of the writes once, at the end. */
  batch<R>(writes: () => R): R;
}

export interface Ref extends Target {
  /** False once this build is superseded or disposed. */
  readonly mounted: boolean;
  /** Aborted when this build is superseded or disposed. */
  readonly signal: AbortSignal;
  /** Reads, and rebuilds this provider when the value changes. */
  watch<T>(listenable: Listenable<T>): T;
  /** Listens until this build is superseded or disposed. */
  listen<T>(listenable: Listenable<T>, listener: Listener<T>, options?: ListenOptions): Subscription<T>;
  invalidateSelf(): void;
  /** Holds the state until the returned function is called, or a later build takes its own hold. */
  keepAlive(): () => void;
  /** Runs before the next build, and on disposal. */
  onDispose(callback: () => void): void;
  /** Runs when the last listener leaves or pauses. */
  onCancel(callback: () => void): void;
  /** Runs when a listener returns after `onCancel`. */
  onResume(callback: () => void): void;
}

export interface Container extends Target {
  listen<T>(listenable: Listenable<T>, listener: Listener<T>, options?: ListenOptions): Subscription<T>;
  /** A container that shares this one's state, except for what it overrides. */
  child(options?: ContainerOptions): Container;
  /** Forgets every state and entity, as for a sign-out; what is listened to loads again. */
  reset(): void;
  dispose(): void;
}

export interface ContainerOptions {
  overrides?: readonly Override[];
  observers?: readonly Observer[];
  /** For the providers that fetch. */
  defaults?: { keepAlive?: boolean | number; retry?: Retry; staleTime?: number; structuralSharing?: boolean };
  /** Emits when stale providers should refetch. Default: the page's focus and reconnect. */
  revalidateOn?: ObservableInput<unknown>;
  /** Errors with no caller to throw to: a listener's, a hook's, a storage's. Default: `console.error`. */
  onError?: (error: unknown) => void;
  /** Told once of each load, page or run that has failed for good: for a toast or a log. */
  onFailure?: (failure: FailureEvent) => void;
}

/** A load, a page or a run that has failed, after any retries. */
export interface FailureEvent {
  readonly kind: 'load' | 'page' | 'run';
  /** The provider's or the mutation's name. */
  readonly name: string;
  readonly error: unknown;
  /** Whether older data still shows. */
  readonly hasValue: boolean;
}

export type ObserverEvent = { readonly name: string } & (
  | { type: 'add'; value: unknown }
  | { type: 'update'; value: unknown; previous: unknown }
  | { type: 'fail'; error: unknown }
  | { type: 'dispose' }
);
export type Observer = (event: ObserverEvent) => void;

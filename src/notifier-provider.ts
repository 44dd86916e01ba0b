// Apart from the layers, because its overloads name the notifiers of all of them.
import {
  defineNotifier,
  type AsyncNotifier,
  type AsyncOptions,
  type AsyncProvider,
  type Checked,
  type Known,
  type Notifier,
  type Provider,
  type ProviderOptions,
  type WithNotifier,
} from './graph/index.js';
import type { Pages, PaginatedNotifier, PaginatedOptions } from './pagination/index.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- notifiers are invariant, so `unknown` fits none */
type ItemOf<N> = N extends PaginatedNotifier<infer T, any> ? T : never;

/** A provider whose state a class builds and changes. `.notifier` gives the instance. */
export function notifierProvider<N extends PaginatedNotifier<any, any>, Given = unknown>(
  create: () => N,
  options?: PaginatedOptions<ItemOf<N>, Checked<readonly Known<ItemOf<N>>[], Given>>,
): AsyncProvider<Pages<ItemOf<N>>> & WithNotifier<N>;
export function notifierProvider<N extends AsyncNotifier<any>, Given = unknown>(
  create: () => N,
  options?: AsyncOptions<Awaited<N['future']>, Checked<Known<Awaited<N['future']>>, Given>>,
): AsyncProvider<Awaited<N['future']>> & WithNotifier<N>;
export function notifierProvider<N extends Notifier<any>, Given = unknown>(
  create: () => N,
  options?: ProviderOptions<N['state'], Checked<Known<N['state']>, Given>>,
): Provider<N['state']> & WithNotifier<N>;
export function notifierProvider(create: () => object, options: object = {}): unknown {
  return defineNotifier(create, options);
}

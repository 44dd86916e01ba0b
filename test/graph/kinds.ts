import {
  AsyncValue,
  asyncProvider,
  paginatedProvider,
  provider,
  stateProvider,
  streamProvider,
  type AnyProvider,
  type Container,
  type Listenable,
  type ProviderOptions,
  type Ref,
} from 'headwaters';
import { BehaviorSubject } from 'rxjs';
import { MINUTE, asyncNotifierOf, notifierOf } from './support.js';

type Options = Pick<ProviderOptions<never>, 'name' | 'keepAlive' | 'dependencies'>;

export interface Kind {
  name: string;
  create(build: (ref: Ref) => number, options?: Options): AnyProvider;
  /** How long it outlives its last user by default, once it has a value. */
  lifetime: number;
  isAsync: boolean;
}

export const kinds: Kind[] = [
  { name: 'plain provider', create: provider, lifetime: 0, isAsync: false },
  { name: 'state provider', create: stateProvider, lifetime: Infinity, isAsync: false },
  { name: 'notifier', create: notifierOf, lifetime: 0, isAsync: false },
  {
    name: 'async provider',
    create: (build, options) => asyncProvider(async (ref) => build(ref), options),
    lifetime: 5 * MINUTE,
    isAsync: true,
  },
  {
    name: 'stream provider',
    create: (build, options) => streamProvider((ref) => new BehaviorSubject(build(ref)), options),
    lifetime: 0,
    isAsync: true,
  },
  {
    name: 'async notifier',
    create: (build, options) => asyncNotifierOf(async (ref) => build(ref), options),
    lifetime: 5 * MINUTE,
    isAsync: true,
  },
  {
    name: 'paginated notifier',
    create: (build, options) =>
      paginatedProvider(async (ref) => ({ items: [build(ref)] }), { ...options, initialCursor: 0 }),
    lifetime: 5 * MINUTE,
    isAsync: true,
  },
];

/** The number that a provider of any kind shows. Throws its error, if it has failed. */
export function numberIn(subject: AnyProvider): Listenable<number | undefined> {
  return (subject as Listenable<any>).select((state) => {
    if (typeof state === 'number') return state;
    const value: any = state.status === 'loading' ? state.value : AsyncValue.requireValue(state);
    return value?.items?.[0] ?? value;
  });
}

export const readNumber = (source: Container, subject: AnyProvider) => source.read(numberIn(subject));

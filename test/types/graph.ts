// The types of providers, containers and AsyncValue. Compiled, never run.
import {
  AsyncNotifier,
  AsyncValue,
  HeadwatersError,
  Notifier,
  asyncProvider,
  createContainer,
  family,
  notifierProvider,
  provider,
  stateProvider,
  streamProvider,
  toObservable,
  type AnyProvider,
  type AsyncOptions,
  type AsyncProvider,
  type Container,
  type ContainerOptions,
  type Family,
  type ListenOptions,
  type Listenable,
  type Observer,
  type ObserverEvent,
  type Override,
  type Provider,
  type ProviderOptions,
  type Recipe,
  type Retry,
  type StateProvider,
  type Subscription,
  type Target,
  type WithNotifier,
} from 'headwaters';
import { interval, type Observable } from 'rxjs';
import { exactly } from './exactly.js';

const container = createContainer();
const count = stateProvider(() => 0);
const label = provider((ref) => `${ref.watch(count)}`, { equals: (a, b) => a.length === b.length });
const user = asyncProvider(async (ref) => ({ name: ref.watch(label) }), { staleTime: 1, refetchInterval: 1 });
const cell = family((row: number, column: string) => provider(() => column + row), { name: 'cell' });

exactly<StateProvider<number>>()(count);
exactly<Provider<string>>()(label);
exactly<AsyncProvider<{ name: string }>>()(user);
exactly<Family<[number, string], Provider<string>>>()(cell);
exactly<string | undefined>()(user.name);
exactly<Listenable<number>>()(
  label.select(
    (text) => text.length,
    (a, b) => a - b === 0,
  ),
);
exactly<Promise<string>>()(container.read(user.selectAsync(({ name }) => name)));
exactly<Promise<{ name: string }>>()(container.refresh(user.future));
exactly<AsyncProvider<number>>()(asyncProvider(() => Date.now()));
exactly<AsyncProvider<number>>()(streamProvider(() => interval(1)));
exactly<AsyncProvider<string>>()(
  streamProvider(async function* () {
    yield String(1);
  }),
);
exactly<Observable<string>>()(toObservable(container, label));
export const anyProviders: AnyProvider[] = [count, label, user, cell(1, 'a')];
// @ts-expect-error a stream is never stale
streamProvider(() => interval(1), { staleTime: 1 });
// @ts-expect-error only what loads can retry
provider(() => 1, { retry: 1 });
// @ts-expect-error the arguments are in the wrong order
cell('a', 1);
// @ts-expect-error a family is read through a member
container.read(cell);

// Containers and refs.
const listenOptions: ListenOptions = { fireImmediately: true, onError: (error) => exactly<unknown>()(error) };
const subscription = container.listen(
  count,
  (next, previous) => {
    exactly<number>()(next);
    exactly<number | undefined>()(previous);
  },
  listenOptions,
);
exactly<Subscription<number>>()(subscription);
exactly<number>()(subscription.read());
subscription.pause();
subscription.resume();
subscription.unsubscribe();
exactly<boolean>()(container.exists(user));
exactly<string>()(container.batch(() => container.read(label)));
container.invalidate(cell);
container.reset();
container.dispose();
// @ts-expect-error the state is a number
container.set(count, '1');
// @ts-expect-error only a build can watch
container.watch(count);

provider((ref) => {
  exactly<AbortSignal>()(ref.signal);
  exactly<boolean>()(ref.mounted);
  exactly<() => void>()(ref.keepAlive());
  exactly<Subscription<string>>()(ref.listen(label, () => ref.invalidateSelf()));
  exactly<Observable<number>>()(toObservable(ref, count));
  ref.onDispose(() => {});
  ref.onCancel(() => {});
  ref.onResume(() => {});
  return ref satisfies Target;
});

// Notifiers.
const increment: Recipe<{ total: number }> = (draft) => void draft.total++;
class Counter extends Notifier<{ total: number }> {
  build() {
    return { total: this.ref.watch(count) };
  }
}
class Names extends AsyncNotifier<string[]> {
  async build() {
    return [await this.ref.watch(user.selectAsync(({ name }) => name))];
  }
  async reload() {
    this.state = await AsyncValue.guard(() => this.future);
  }
}
const counter = notifierProvider(() => new Counter());
const names = notifierProvider(() => new Names(), { retry: false });
exactly<Provider<{ total: number }> & WithNotifier<Counter>>()(counter);
exactly<AsyncProvider<string[]> & WithNotifier<Names>>()(names);
exactly<{ total: number }>()(container.read(counter.notifier).update(increment));
// @ts-expect-error the ref is the notifier's own
void container.read(counter.notifier).ref;

// Options and overrides.
const retry: Retry = (failures) => (failures < 5 ? 100 : undefined);
const shared: ProviderOptions<number> = {
  name: 'n',
  keepAlive: 1,
  restorable: true,
  dependencies: [count, cell],
};
asyncProvider(() => 1, { ...shared, retry } satisfies AsyncOptions<number>);
const overrides: Override[] = [
  count.overrideWithValue(1),
  label.overrideWith((ref) => String(ref.watch(count))),
  user.overrideWithValue(AsyncValue.loading()),
  user.overrideWith(async () => ({ name: '' })),
  cell.overrideWith((row, column) => provider(() => column.repeat(row))),
  counter.overrideWithNotifier(() => new Counter()),
];
const observer: Observer = (event) => {
  exactly<ObserverEvent>()(event);
  exactly<'add' | 'update' | 'fail' | 'dispose'>()(event.type);
  if (event.type === 'update') exactly<unknown>()(event.previous);
};
const options: ContainerOptions = {
  overrides,
  observers: [observer],
  defaults: { keepAlive: false, retry: 2, staleTime: 1 },
  revalidateOn: interval(1),
  onError: (error) => error instanceof HeadwatersError && exactly<string>()(error.code),
};
exactly<Container>()(container.child(options));
// @ts-expect-error an async provider's value is an AsyncValue
user.overrideWithValue({ name: '' });
// @ts-expect-error it is another provider's notifier
counter.overrideWithNotifier(() => new Names());

// AsyncValue.
const state = container.read(names);
exactly<string[] | undefined>()(state.value);
if (state.status === 'data') exactly<string[]>()(state.value);
if (!state.hasValue) exactly<undefined>()(state.value);
exactly<boolean[]>()([state.isLoading, state.isRefreshing, state.isReloading, state.isFromCache]);
exactly<string[]>()(AsyncValue.requireValue(state));
exactly<AsyncValue<number>>()(AsyncValue.map(state, (list) => list.length));
exactly<AsyncValue<[string[], number]>>()(AsyncValue.all([state, AsyncValue.data(Date.now())]));
exactly<AsyncValue<number>>()(AsyncValue.error<number>(new Error()));
exactly<number | null | string>()(
  AsyncValue.when(state, {
    data: (list) => list.length,
    loading: () => null,
    error: (error) => String(error),
  }),
);
// @ts-expect-error every status needs a case
AsyncValue.when(state, { data: () => 1 });

// The types of the react, persist and devtools entries. Compiled, never run.
import {
  asyncProvider,
  createContainer,
  group,
  mutation,
  stateProvider,
  type AsyncValue,
  type Container,
} from 'headwaters';
import { mountInspector } from 'headwaters/devtools';
import {
  dehydrate,
  hydrate,
  indexedDbStorage,
  persist,
  syncTabs,
  type KeyValueStorage,
} from 'headwaters/persist';
import {
  Consumer,
  Pause,
  ProviderScope,
  useConsumerRef,
  useContainer,
  useListen,
  useSuspenseWatch,
  useWatch,
  type ConsumerRef,
} from 'headwaters/react';
import { createElement } from 'react';
import { exactly } from './exactly.js';

const container = createContainer();
const count = stateProvider(() => 0);
const names = asyncProvider(async () => ['']);

export function useEveryHook() {
  const ref = useConsumerRef();
  exactly<ConsumerRef>()(ref);
  exactly<number>()(ref.watch(count));
  exactly<Container>()(useContainer());
  exactly<AsyncValue<string[]>>()(useWatch(names));
  exactly<string[]>()(useSuspenseWatch(names));
  useListen(count, (_, previous) => exactly<number | undefined>()(previous), { fireImmediately: true });
  void mutation().run(ref, async (tx) => tx.set(count, 1));
  // @ts-expect-error only what loads can suspend
  useSuspenseWatch(count);
}

createElement(ProviderScope, { container }, createElement(Pause, { when: true }));
createElement(ProviderScope, { overrides: [count.overrideWithValue(1)], defaults: { retry: false } });
createElement(Consumer, { children: (ref) => ref.watch(count) });
// @ts-expect-error `when` is required
createElement(Pause, {});

exactly<string>()(dehydrate(container));
hydrate(container, '');
exactly<KeyValueStorage>()(indexedDbStorage('app'));
const persistence = persist(container, { storage: localStorage, key: 'app', version: 2, maxAge: 1 });
exactly<{ restored: Promise<void>; flush(): Promise<void>; stop(): void }>()(
  persistence as Omit<typeof persistence, 'forget'>,
);
exactly<Promise<void>>()(persistence.forget(count));
exactly<() => void>()(syncTabs(container, [group<{ id: number }>('rows')], { channel: 'app' }));
// @ts-expect-error a storage is required
persist(container, {});

exactly<() => void>()(mountInspector(container));
mountInspector(container, document.body);

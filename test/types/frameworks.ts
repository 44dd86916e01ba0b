// The types of the vue, svelte and angular entries. Compiled, never run.
import { signal, type EnvironmentProviders, type Signal } from '@angular/core';
import {
  asyncProvider,
  createContainer,
  family,
  mutation,
  stateProvider,
  type AsyncValue,
  type Container,
  type MutationState,
} from 'headwaters';
import { injectContainer, injectWatch, provideHeadwaters } from 'headwaters/angular';
import { getContainer, setContainer, watch } from 'headwaters/svelte';
import { headwaters, provideContainer, useContainer, useListen, useWatch } from 'headwaters/vue';
import { createApp, ref, shallowRef } from 'vue';
import { exactly } from './exactly.js';

const container = createContainer();
const count = stateProvider(() => 0);
const title = family((id: number) => asyncProvider(async () => `Book ${id}`));
const saving = mutation<string>();

createApp({}).use(headwaters);
createApp({}).use(headwaters, container);
provideContainer(container.child());
exactly<Container>()(useContainer());
exactly<number>()(useWatch(count).value);
exactly<number>()(useWatch(ref(count)).value);
exactly<number>()(useWatch(shallowRef(count)).value);
exactly<MutationState<string>>()(useWatch(saving).value);
exactly<AsyncValue<string>>()(useWatch(() => title(1), { keepPrevious: true }).value);
useListen(count, (_, previous) => exactly<number | undefined>()(previous), { fireImmediately: true });
// @ts-expect-error the ref is read-only
useWatch(count).value = 1;
// @ts-expect-error a family must be called
useWatch(title);

exactly<Container>()(setContainer(getContainer()));
exactly<number>()(watch(count, { container }).current);
exactly<MutationState<string>>()(watch(saving).current);
exactly<AsyncValue<string>>()(watch(() => title(1), { keepPrevious: true }).current);
// @ts-expect-error `current` is read-only
watch(count).current = 1;

exactly<EnvironmentProviders[]>()([
  provideHeadwaters(),
  provideHeadwaters(container),
  provideHeadwaters(createContainer),
]);
exactly<Container>()(injectContainer());
exactly<Signal<number>>()(injectWatch(signal(count)));
exactly<Signal<MutationState<string>>>()(injectWatch(saving));
exactly<Signal<AsyncValue<string>>>()(injectWatch(() => title(1), { keepPrevious: true }));

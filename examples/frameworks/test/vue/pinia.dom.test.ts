import { createContainer, stateProvider } from 'headwaters';
import { headwaters, useContainer, useWatch } from 'headwaters/vue';
import { createPinia, defineStore, storeToRefs, type StateTree } from 'pinia';
import { expect, test } from 'vitest';
import { createApp, createSSRApp, ref } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { forbidWarnings } from '../shelf.js';

forbidWarnings();

const count = stateProvider(() => 0);
const useCounter = defineStore('counter', () => ({
  container: useContainer(),
  value: useWatch(count),
  step: ref(1),
}));

function openStore(state: Record<string, StateTree> = {}) {
  const pinia = createPinia();
  pinia.state.value = state;
  createApp({}).use(headwaters, createContainer()).use(pinia);
  return useCounter(pinia);
}

test("a watch is one of a store's getters, and ends with the store", () => {
  const store = openStore();
  const { value } = storeToRefs(store);
  store.container.set(count, 1);
  expect([store.value, value.value, store.$state]).toEqual([1, 1, { step: 1 }]);
  store.$dispose();
  store.container.set(count, 2);
  expect(value.value).toBe(1);
});

test("a store with a watch takes the server's state", async () => {
  const pinia = createPinia();
  const page = { setup: () => ((useCounter().step = 5), () => useCounter().value) };
  expect(await renderToString(createSSRApp(page).use(headwaters).use(pinia))).toBe('0');
  const store = openStore(JSON.parse(JSON.stringify(pinia.state.value)));
  store.container.set(count, 1);
  expect([store.value, store.step]).toEqual([1, 5]);
});

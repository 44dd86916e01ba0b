import { headwaters } from 'headwaters/vue';
import { createApp, h, nextTick, shallowRef } from 'vue';
import type { Driver } from '../driver.js';
import List from './List.vue';

export const vue: Driver = {
  mount(element, { container, keepPrevious, ...screen }) {
    const cells = shallowRef(screen.cells);
    const app = createApp(() => h(List, { cells: cells.value, keepPrevious })).use(headwaters, container);
    app.mount(element);
    return { setCells: (next) => void (cells.value = next), unmount: () => app.unmount() };
  },
  flush: () => nextTick(),
};

import { mount, tick, unmount } from 'svelte';
import type { Driver } from '../driver.js';
import List from './List.svelte';

export const svelte: Driver = {
  mount(target, props) {
    const list = mount(List, { target, props });
    return { setCells: (cells) => list.setCells(cells), unmount: () => void unmount(list) };
  },
  flush: tick,
};

import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import type { Driver, Screen } from '../driver.js';
import { List } from './list.js';

export const react: Driver = {
  mount(element, screen) {
    const root = createRoot(element);
    const setCells = (cells: Screen['cells']) =>
      flushSync(() => root.render(<List {...screen} cells={cells} />));
    setCells(screen.cells);
    return { setCells, unmount: () => root.unmount() };
  },
  flush: async () => flushSync(() => {}),
};

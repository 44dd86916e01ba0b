// Each framework has the same two components: a list, and a cell that watches one thing.
import type { Container, Listenable } from 'headwaters';

/** What a cell does. */
export interface View {
  /** `argument` reads the cell's reactive prop. */
  watch(argument: () => any): Listenable<any>;
  /** The template calls this, so a call is a render. */
  show(value: any, argument: any): string;
}

export interface CellProps {
  view: View;
  argument?: unknown;
}

export interface Screen {
  container: Container;
  cells: CellProps[];
  keepPrevious?: boolean;
}

export interface Mounted {
  /** Gives the cells other props. They are keyed by position. */
  setCells(cells: CellProps[]): void;
  unmount(): void;
}

export interface Driver {
  /** Each cell is an `li`. The framework renders by its own schedule. */
  mount(element: HTMLElement, screen: Screen): Mounted | Promise<Mounted>;
  /** Resolves when the framework has nothing left to render. */
  flush(): Promise<unknown>;
}

import { ChangeDetectionStrategy, Component, InjectionToken, inject, input, signal } from '@angular/core';
import { injectWatch } from 'headwaters/angular';
import type { Screen, View } from '../driver.js';

export const SCREEN = new InjectionToken<Screen>('screen');

@Component({
  selector: 'test-cell',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '<li>{{ view().show(value(), argument()) }}</li>',
})
export class Cell {
  readonly view = input.required<View>();
  readonly argument = input<unknown>();
  readonly value = injectWatch(() => this.view().watch(this.argument), {
    keepPrevious: inject(SCREEN).keepPrevious,
  });
}

@Component({
  selector: 'test-list',
  imports: [Cell],
  template: `
    @for (cell of cells(); track $index) {
      <test-cell [view]="cell.view" [argument]="cell.argument" />
    }
  `,
})
export class List {
  readonly cells = signal(inject(SCREEN).cells);
}

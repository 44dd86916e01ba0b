// Angular's own packages are compiled only in part, and its CLI would finish them.
import '@angular/compiler';
import type { ApplicationRef } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { provideHeadwaters } from 'headwaters/angular';
import type { Driver } from '../driver.js';
import { List, SCREEN } from './list.component.js';

const apps = new Set<ApplicationRef>();

export const angular: Driver = {
  async mount(element, screen) {
    const providers = [provideHeadwaters(screen.container), { provide: SCREEN, useValue: screen }];
    const app = await createApplication({ providers });
    const { instance } = app.bootstrap(List, element);
    apps.add(app);
    return {
      setCells: (cells) => instance.cells.set(cells),
      unmount: () => void (apps.delete(app) && app.destroy()),
    };
  },
  flush: () => Promise.all([...apps].map((app) => app.whenStable())),
};

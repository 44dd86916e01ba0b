// Next.js does not tell a component that its request has ended, so nothing can dispose the container.
// Most are simply collected. One that has opened something, such as a subscription, is kept by that,
// and is swept here. All share one timer: in Node a timer keeps the request that started it in memory.
import { WeakList, startTimer } from '../graph/index.js';

const INTERVAL = 60_000;

export interface Sweepable {
  /** Called every minute. Returns whether it has finished. */
  sweep(): boolean;
}

const pages = /* @__PURE__ */ new WeakList<Sweepable>();
const removers = /* @__PURE__ */ new WeakMap<Sweepable, () => void>();
let isScheduled = false;

function schedule(): void {
  if (isScheduled) return;
  isScheduled = true;
  startTimer(INTERVAL, () => {
    isScheduled = false;
    for (const page of pages.items) if (page.sweep()) forget(page);
    if (pages.items.length) schedule();
  });
}

function forget(page: Sweepable): void {
  removers.get(page)!();
  removers.delete(page);
}

export function sweepLater(page: Sweepable): void {
  if (removers.has(page)) return;
  removers.set(page, pages.add(page));
  schedule();
}

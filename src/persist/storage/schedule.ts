import { listen, startTimer, type Queued, type Scheduler } from '../../graph/index.js';

/** The least time between two saves. */
const THROTTLE = 300;
const LONGEST_PAUSE = 5000;
/** How many batches of a hiding page get a save each. Later ones share those of a microtask. */
const MOST_LAST_SAVES = 4;

/** Long enough that a stream of changes spends about a tenth of the main thread on saves. */
const pauseAfter = (cost: number): number => Math.min(Math.max(THROTTLE, 10 * cost), LONGEST_PAUSE);

const isInPage = (): boolean => typeof window !== 'undefined' && typeof document !== 'undefined';

/** Returns the functions that stop it. */
function whenPageHides(listener: () => void): (() => void)[] {
  if (!isInPage()) return [];
  return [
    listen(document, 'visibilitychange', () => document.visibilityState === 'hidden' && listener()),
    listen(window, 'pagehide', listener),
    listen(document, 'freeze', listener),
  ];
}

export interface Saves {
  lastCost(): number;
  save(): Promise<void>;
  saveAtOnce(): void;
}

/** Saves a while after a change, and at once when the page hides, which may be its last chance. */
export class Schedule {
  readonly #stops: (() => void)[];
  #isStopped = false;
  /** Present from a change until its save starts. */
  #cancelPause: (() => void) | undefined;
  readonly #scheduler: Scheduler;
  readonly #saves: Saves;
  /** Present from when the page hides until its next task. The app's own handlers may write in that time. */
  #hiding: { saves: number; isQueued: boolean; readonly end: () => void } | undefined;
  /**
   * Hears of a reload before the next page is requested, which gives a save more time than `pagehide` does.
   * It is there only while something is unsaved, since it may keep a page out of the back-forward cache.
   */
  #stopBeforeUnload: (() => void) | undefined;
  readonly #lastSave: Queued = { label: 'persist', isQueued: false, deliver: () => this.#saveWhileHiding() };

  constructor(scheduler: Scheduler, saves: Saves) {
    this.#scheduler = scheduler;
    this.#saves = saves;
    this.#stops = whenPageHides(() => this.#hide());
  }

  changed(): void {
    if (this.#isStopped) return;
    this.#cancelPause ??= startTimer(pauseAfter(this.#saves.lastCost()), () => void this.#save());
    if (isInPage()) this.#stopBeforeUnload ??= listen(window, 'beforeunload', () => this.#hide());
    if (this.#hiding) this.#scheduler.batch(() => this.#scheduler.enqueue(this.#lastSave));
  }

  stop(): void {
    this.#isStopped = true;
    for (const stop of [...this.#stops, this.#cancelPause, this.#stopBeforeUnload, this.#hiding?.end])
      stop?.();
    this.#hiding = undefined;
  }

  async #save(): Promise<void> {
    this.#cancelPause = undefined;
    await this.#saves.save();
    if (this.#cancelPause) return;
    this.#stopBeforeUnload?.();
    this.#stopBeforeUnload = undefined;
  }

  #hide(): void {
    this.#hiding?.end();
    this.#hiding = { saves: 0, isQueued: false, end: startTimer(0, () => (this.#hiding = undefined)) };
    this.#saves.saveAtOnce();
  }

  #saveWhileHiding(): void {
    const hiding = this.#hiding;
    if (!hiding || hiding.isQueued) return;
    if (hiding.saves++ < MOST_LAST_SAVES) return this.#saves.saveAtOnce();
    hiding.isQueued = true;
    queueMicrotask(() => {
      hiding.isQueued = false;
      if (!this.#isStopped) this.#saves.saveAtOnce();
    });
  }
}

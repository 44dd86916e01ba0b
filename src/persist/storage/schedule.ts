import { EMPTY, Observable, Subject, Subscription, audit, filter, fromEvent, merge } from 'rxjs';
import { startTimer, type Queued, type Scheduler } from '../../graph/index.js';

/** The least time between two saves. */
const THROTTLE = 300;
const LONGEST_PAUSE = 5000;
/** How many batches of a hiding page get a save each. Later ones share those of a microtask. */
const MOST_LAST_SAVES = 4;

/** Long enough that a stream of changes spends about a tenth of the main thread on saves. */
const pauseAfter = (cost: number): number => Math.min(Math.max(THROTTLE, 10 * cost), LONGEST_PAUSE);

const isInPage = (): boolean => typeof window !== 'undefined' && typeof document !== 'undefined';

function pageHides(): Observable<unknown> {
  if (!isInPage()) return EMPTY;
  const hidden = fromEvent(document, 'visibilitychange').pipe(
    filter(() => document.visibilityState === 'hidden'),
  );
  return merge(hidden, fromEvent(window, 'pagehide'), fromEvent(document, 'freeze'));
}

export interface Saves {
  lastCost(): number;
  save(): Promise<void>;
  saveAtOnce(): void;
}

/** Saves a while after a change, and at once when the page hides, which may be its last chance. */
export class Schedule {
  readonly #changes = new Subject<void>();
  readonly #subscription = new Subscription();
  readonly #scheduler: Scheduler;
  readonly #saves: Saves;
  /** Present from when the page hides until its next task. The app's own handlers may write in that time. */
  #hiding: { saves: number; isQueued: boolean; readonly end: () => void } | undefined;
  /**
   * Hears of a reload before the next page is requested, which gives a save more time than `pagehide` does.
   * It is there only while something is unsaved, since it may keep a page out of the back-forward cache.
   */
  #beforeUnload: Subscription | undefined;
  #hasChanged = false;
  readonly #lastSave: Queued = { label: 'persist', isQueued: false, deliver: () => this.#saveWhileHiding() };

  constructor(scheduler: Scheduler, saves: Saves) {
    this.#scheduler = scheduler;
    this.#saves = saves;
    // A timer of rxjs would keep Node alive.
    const pause = new Observable<void>((subscriber) =>
      startTimer(pauseAfter(saves.lastCost()), () => subscriber.next()),
    );
    this.#subscription.add(this.#changes.pipe(audit(() => pause)).subscribe(() => void this.#save()));
    this.#subscription.add(pageHides().subscribe(() => this.#hide()));
  }

  changed(): void {
    if (this.#subscription.closed) return;
    this.#changes.next();
    this.#hasChanged = true;
    if (isInPage()) this.#beforeUnload ??= fromEvent(window, 'beforeunload').subscribe(() => this.#hide());
    if (this.#hiding) this.#scheduler.batch(() => this.#scheduler.enqueue(this.#lastSave));
  }

  stop(): void {
    this.#subscription.unsubscribe();
    this.#beforeUnload?.unsubscribe();
    this.#hiding?.end();
    this.#hiding = undefined;
  }

  async #save(): Promise<void> {
    this.#hasChanged = false;
    await this.#saves.save();
    if (this.#hasChanged) return;
    this.#beforeUnload?.unsubscribe();
    this.#beforeUnload = undefined;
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
      if (!this.#subscription.closed) this.#saves.saveAtOnce();
    });
  }
}

interface Timer {
  readonly at: number;
  readonly callback: () => void;
}

/** Fake time that needs no test runner, so that the soak can run as a plain script. */
export class Clock {
  readonly #real = { setTimeout, clearTimeout };
  readonly #realNow = Date.now;
  readonly #timers = new Set<Timer>();
  #now = Date.UTC(2026, 0);

  constructor() {
    Date.now = () => this.#now;
    Object.assign(globalThis, {
      setTimeout: (callback: () => void, delay = 0) => {
        const timer = { at: this.#now + delay, callback };
        this.#timers.add(timer);
        return timer;
      },
      clearTimeout: (timer: Timer) => this.#timers.delete(timer),
    });
  }

  advance(ms: number) {
    const end = this.#now + ms;
    for (;;) {
      const [next] = [...this.#timers].sort((a, b) => a.at - b.at);
      if (!next || next.at > end) break;
      this.#timers.delete(next);
      this.#now = next.at;
      next.callback();
    }
    this.#now = end;
  }

  restore() {
    Date.now = this.#realNow;
    Object.assign(globalThis, this.#real);
  }
}

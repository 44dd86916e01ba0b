import { setImmediate as nextTurn } from 'node:timers/promises';
import { vi } from 'vitest';

interface Task {
  /** Tasks of one source run in order. */
  source: object;
  run(): void;
}

/** Everything that a browser does later, as tasks. With `random`, those of different sources overtake each other. */
export class EventLoop {
  /** Called before each task. */
  onStep: (() => void) | undefined;
  /** That of no page. */
  readonly #setTimeout = setTimeout;
  #tasks: Task[] = [];
  #running: Promise<void> | undefined;
  readonly #held = new Set<object>();

  constructor(readonly random?: () => number) {}

  post(source: object, run: () => void) {
    this.#tasks.push({ source, run });
    this.#start();
  }

  /** Takes a source's tasks out of the loop, and gives them. */
  take(source: object) {
    const taken = this.#tasks.filter((task) => task.source === source);
    this.#tasks = this.#tasks.filter((task) => task.source !== source);
    return taken.map(({ run }) => run);
  }

  /** A source's tasks wait until the returned function is called. */
  hold(source: object) {
    this.#held.add(source);
    return () => {
      this.#held.delete(source);
      this.#start();
    };
  }

  async idle() {
    do {
      await this.#running;
      await nextTurn();
    } while (this.#running);
  }

  /** Lets fake time pass, with the loop running dry after each timer. */
  async pass(ms: number) {
    let isOver = false;
    await this.idle();
    this.#setTimeout(() => (isOver = true), ms);
    while (!isOver) {
      vi.advanceTimersToNextTimer();
      await this.idle();
    }
  }

  #start() {
    this.#running ??= this.#run();
  }

  async #run() {
    for (;;) {
      await nextTurn();
      this.onStep?.();
      const ready = this.#held.size
        ? this.#tasks.filter(({ source }) => !this.#held.has(source))
        : this.#tasks;
      const chosen = ready[Math.floor((this.random?.() ?? 0) * ready.length)];
      if (!chosen) break;
      const index = this.#tasks.findIndex(({ source }) => source === chosen.source);
      this.#tasks.splice(index, 1)[0]!.run();
    }
    this.#running = undefined;
  }
}

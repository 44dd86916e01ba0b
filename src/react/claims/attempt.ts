/** Makes React render again what is suspended on a promise, ahead of its load. */
export type Wake = () => void;

/** What React has rendered between two commits, and not committed. It may be waiting, or dropped. */
export class Attempt {
  /** What its renders need. */
  readonly subjects = new Set<object>();
  /** The subjects that a commit has taken over, which stay only for a part that is still suspended. */
  readonly served = new Set<object>();
  /** The pending promises that it is suspended on, or may be: one that went to `use` cannot be woken. */
  readonly waits = new Map<Promise<unknown>, Wake | undefined>();
  /** How many promises it has met. */
  waitCount = 0;
  /** Whether one of them has settled, so that React has had cause to try again. */
  hasWoken = false;
  /** Whether the scope has since been given other children, which React has rendered in its place. */
  isSuperseded = false;
  /** Whether renders still join it. */
  isOpen = true;
  /** For how long it has answered no roll call. */
  silence = 0;

  get isSuspended(): boolean {
    return [...this.waits.values()].some(Boolean);
  }

  /** Whether React would render it again at a roll call, if it still cared. */
  get canAnswer(): boolean {
    return [...this.waits.values()].every(Boolean);
  }

  wake(): void {
    for (const [promise, wake] of this.waits) {
      if (!wake) continue;
      this.waits.delete(promise);
      wake();
    }
  }
}

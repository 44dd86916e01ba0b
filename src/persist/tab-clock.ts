import type { Key, Version } from '../groups/index.js';

/** How long a write is remembered, against a message that crossed it. */
const MEMORY = 60_000;

/** When, and in which tab, a write was made. */
export interface Mark {
  readonly time: number;
  readonly tab: string;
  readonly version: Version;
}

/** The name under which an entity's existence is marked. No field can be spelled like it. */
export const EXISTENCE = null;

function isLater(a: Mark, b: Mark): boolean {
  if (a.version !== undefined && b.version !== undefined && a.version !== b.version)
    return a.version > b.version;
  return a.time === b.time ? a.tab >= b.tab : a.time > b.time;
}

/** Orders the writes of several tabs the same way in each of them. */
export class TabClock {
  readonly tab: string = Math.random().toString(36).slice(2);
  #time = 0;
  /** Oldest first. */
  readonly #marks = new Map<string, Mark>();

  /** The mark of a write made here, which is later than any that this tab has seen. */
  tick(version: Version): Mark {
    return { time: (this.#time = Math.max(this.#time + 1, Date.now())), tab: this.tab, version };
  }

  markOf(group: string, key: Key, field: string | typeof EXISTENCE): Mark | undefined {
    return this.#marks.get(JSON.stringify([group, key, field]));
  }

  /** Records the mark if it is the field's latest, and says whether it was. */
  admit(group: string, key: Key, field: string | typeof EXISTENCE, mark: Mark): boolean {
    const place = JSON.stringify([group, key, field]);
    const held = this.#marks.get(place);
    this.#time = Math.max(this.#time, mark.time);
    if (held && mark.tab !== this.tab && !isLater(mark, held)) return false;
    this.#marks.delete(place);
    this.#marks.set(place, mark);
    return true;
  }

  forgetOld(): void {
    for (const [place, { time }] of this.#marks) {
      if (time > Date.now() - MEMORY) return;
      this.#marks.delete(place);
    }
  }
}

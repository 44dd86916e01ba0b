import type { Entity, Key } from '../../groups/extension/records.js';
import type { Version } from '../../groups/extension/snapshots.js';
import { preciseNow } from '../shared/clock.js';

/** How long a write is remembered, against a message that crossed it. */
const MEMORY = 60_000;

/** When, and in which tab, a write was made. */
export interface Mark {
  readonly time: number;
  readonly tab: string;
  readonly version: Version;
}

interface Written {
  readonly mark: Mark;
  readonly value: unknown;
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
  readonly #latest = new Map<string, Written>();
  readonly #replacedAt = new WeakMap<object, number>();

  /** Returns the ids that an entity has replaced since the last call. */
  noteAliases(entity: Entity): Key[] {
    const { table, aliases = [] } = entity;
    return aliases.filter((key) => {
      const alias = table.aliases.get(key);
      if (!alias || this.#replacedAt.has(alias) || table.find(key) !== entity) return false;
      this.#replacedAt.set(alias, preciseNow());
      return true;
    });
  }

  replacedAt(alias: object): number {
    return this.#replacedAt.get(alias) ?? Infinity;
  }

  /** The mark of a write made here, which is later than any that this tab has seen. */
  tick(version: Version): Mark {
    return { time: (this.#time = Math.max(this.#time + 1, Date.now())), tab: this.tab, version };
  }

  /** Records a write of one field if it is the latest. Returns the latest. */
  admit(group: string, key: Key, field: string | typeof EXISTENCE, written: Written): Written {
    const place = JSON.stringify([group, key, field]);
    const held = this.#latest.get(place);
    const { mark } = written;
    this.#time = Math.max(this.#time, mark.time);
    if (held && mark.tab !== this.tab && !isLater(mark, held.mark)) return held;
    this.#latest.delete(place);
    this.#latest.set(place, written);
    return written;
  }

  forgetOld(): void {
    for (const [place, { mark }] of this.#latest) {
      if (mark.time > Date.now() - MEMORY) return;
      this.#latest.delete(place);
    }
  }

  forgetAll(): void {
    this.#latest.clear();
  }
}

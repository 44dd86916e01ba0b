// What tells one row of a paginated list from another. In doubt a row is new: a doubled row is seen, and a lost one is not.
import { check, isObject, type Fields } from '../../graph/index.js';
import {
  PlainData,
  Splitter,
  createRowSpeller,
  subjectOf,
  type End,
  type Leaf,
  type Route,
} from '../../groups/extension/lists.js';
import { isId, isSameData, toKey, type Key, type Shape, type Table } from '../../groups/extension/records.js';
import type { Id } from '../../groups/index.js';

/** An entity in a row as it was sent. */
interface Mention {
  readonly table: Table;
  readonly key: Key;
  readonly data: Fields;
}

function mentionOf(data: unknown, leaf: Leaf): Mention | undefined {
  const table = isObject(data) ? leaf.tableOf(data) : undefined;
  if (!table) return;
  const id = subjectOf(table.handedOut.get(data as Fields))?.key ?? table.idOf(data as Fields);
  return isId(id) ? { table, key: toKey(id), data: data as Fields } : undefined;
}

const spellMention = ({ table, key }: Pick<Mention, 'table' | 'key'>): string => `${table.group.name} ${key}`;

/** A row's entities, and its shape with their names in their place. */
class Outline extends Splitter {
  readonly mentions: Mention[] = [];
  readonly shape: Shape;

  constructor(label: string, row: unknown, route: Route) {
    super(label);
    this.shape = this.split(row, route);
  }

  protected row(value: unknown, leaf: Leaf): Shape {
    const mention = mentionOf(value, leaf);
    if (!mention) return new PlainData(value);
    this.mentions.push(mention);
    return new PlainData([spellMention(mention), leaf.locals?.map((name) => mention.data[name])]);
  }
}

interface Options {
  readonly rowKey: ((row: never) => Id) | undefined;
  /** The way from a row to its entities, if the list is bound. */
  readonly route: Route | undefined;
  /** Cursors count rows, so a page may begin with the last rows of the one before. */
  readonly mayOverlap: boolean;
}

export class RowIdentity {
  readonly #label: string;
  readonly #options: Options;
  readonly #spell = createRowSpeller();

  constructor(label: string, options: Options) {
    this.#label = label;
    this.#options = options;
  }

  get hasRowKey(): boolean {
    return !!this.#options.rowKey;
  }

  /** Rows with one key are one row. A row with none is never a repeat. */
  keyOf(row: unknown): Key | undefined {
    const name = this.#nameOf(row);
    const { route } = this.#options;
    if (name !== undefined || !route || !isObject(row)) return name;
    const { mentions, shape } = new Outline(this.#label, row, route);
    // Of a kind that the app does not know, an id may be another kind's too.
    return mentions.length || isId(row.id) ? this.#spell(shape) : undefined;
  }

  /** The key of a row that is this entity. */
  keyOfEntity(entity: Pick<Mention, 'table' | 'key'>): Key {
    return this.#options.route!.leaf!.table ? entity.key : spellMention(entity);
  }

  mentionsIn(row: unknown): readonly Mention[] {
    const { route } = this.#options;
    return route ? new Outline(this.#label, row, route).mentions : [];
  }

  /** The entity nearest to one end, as it was sent. Without a group, the row. */
  outermost(rows: readonly unknown[], end: End): unknown {
    for (let step = 0; step < rows.length; step++) {
      const row = rows[end === 'start' ? step : rows.length - 1 - step];
      const found = this.#options.route ? this.mentionsIn(row)[0]?.data : row;
      if (found) return found;
    }
  }

  /** Keeps each row at its first place. */
  withoutRepeats(rows: readonly unknown[]): unknown[] {
    const seen = new Set<Key>();
    return rows.filter((row) => {
      const key = this.keyOf(row);
      return key === undefined || (!seen.has(key) && seen.add(key));
    });
  }

  /** Whether a page may repeat rows that their keys do not give away. */
  needsAligning(rows: readonly unknown[]): boolean {
    return this.#options.mayOverlap && rows.some((row) => this.#nameOf(row) === undefined);
  }

  /** How many of the first rows of `after` repeat the entities of the last rows of `before`, in order. */
  overlap(before: readonly unknown[], after: readonly unknown[]): number {
    if (!this.needsAligning(before) || !this.needsAligning(after)) return 0;
    const sign = (row: unknown): Key | undefined =>
      this.#nameOf(row) ?? (this.mentionsIn(row).map(spellMention).join() || undefined);
    const [tail, head] = [before.map(sign), after.map(sign)];
    for (let length = Math.min(tail.length, head.length); length > 0; length--) {
      const offset = tail.length - length;
      let index = 0;
      while (index < length && head[index] === tail[offset + index]) {
        if (head[index] === undefined && !isSameData(after[index], before[offset + index])) break;
        index++;
      }
      // Rows without entities prove nothing by themselves.
      if (index === length && head.slice(0, length).some((each) => each !== undefined)) return length;
    }
    return 0;
  }

  /** The key of a row that has an id of some kind. */
  #nameOf(row: unknown): Key | undefined {
    const { rowKey, route } = this.#options;
    if (row === null || row === undefined) return;
    const given = rowKey?.(row as never) ?? undefined;
    if (given !== undefined) {
      check(isId(given), `What the rowKey of ${this.#label} gives`, 'a string, a number or a bigint');
      return toKey(given);
    }
    if (!isObject(row) || Array.isArray(row)) return;
    if (!route?.leaf || route.leaf.form) return isId(row.id) ? toKey(row.id) : undefined;
    const mention = mentionOf(row, route.leaf);
    return mention && this.keyOfEntity(mention);
  }
}

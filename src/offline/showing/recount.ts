// Keeps a change such as `likes++` from counting twice. Once a write may have been applied, data that was loaded
// or restored may count it already. Its step then sets only the fields for which it gives what it gave before
// the write was sent, or whose value does not depend on the old one.
import { original } from 'immer';
import { isObject, type Fields, type Recipe } from '../../graph/index.js';
import { changesBy } from '../../groups/extension/runs.js';
import { checksumOf, encode } from '../../persist/internal.js';
import { isInDoubt, type WriteRecord } from '../records/format.js';
import { withRealIds, type RealIds } from '../records/temp-ids.js';

function digestOf(value: unknown): number {
  try {
    return checksumOf(isObject(value) ? encode(value) : `${typeof value} ${String(value)}`);
  } catch {
    // Such values all count as alike, so they are shown.
    return 0;
  }
}

/** A recipe whose changes pass through `revise`, each time that it is run. */
export function revised(
  recipe: Recipe<Fields>,
  revise: (changes: Fields, base: Fields) => Fields,
): Recipe<Fields> {
  return (draft) => {
    const base = original(draft)!;
    Object.assign(draft, revise(changesBy(recipe, base), base));
  };
}

/** The fields that a recipe would change again, if it were run on its own result. */
export function cumulativeFields(recipe: Recipe<Fields>, base: Fields, changes: Fields): string[] {
  const result = Object.assign(Object.create(Object.getPrototypeOf(base) as object) as Fields, base, changes);
  try {
    const again = changesBy(recipe, result);
    return Object.keys(changes).filter(
      (name) => name in again && digestOf(again[name]) !== digestOf(changes[name]),
    );
  } catch {
    return Object.keys(changes);
  }
}

export function without(fields: Fields, names: readonly string[]): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !names.includes(name)));
}

/** Watches over one showing of a write. Each change of the optimistic step has a `place` that names it. */
export class Recount {
  /** Whether a field was left as it was, so that what shows may not count the write at all. */
  hasHeldBack = false;
  readonly #ids: RealIds;
  readonly #record: () => WriteRecord | undefined;
  readonly #values = new Map<string, unknown>();

  constructor(ids: RealIds, record: () => WriteRecord | undefined) {
    this.#ids = ids;
    this.#record = record;
  }

  get outcomes(): WriteRecord['outcomes'] {
    return Object.fromEntries(Array.from(this.#values, ([key, value]) => [key, this.#digestOf(value)]));
  }

  get #doubted(): WriteRecord | undefined {
    const record = this.#record();
    return record && isInDoubt(record) ? record : undefined;
  }

  /** For given fields, which the step may have worked out from an entity that it read. */
  fields(place: string, fields: Fields): Fields {
    const outcomes = this.#doubted?.outcomes;
    if (!outcomes) return this.#note(place, fields);
    const wereNoted = Object.keys(fields).filter((name) => `${place}.${name}` in outcomes);
    return this.#holdBack(place, fields, wereNoted);
  }

  recipe(place: string, recipe: Recipe<Fields>): Recipe<Fields> {
    let isSuspect: boolean | undefined;
    return revised(recipe, (given, base) => {
      const changes = withRealIds(given, this.#ids);
      // A later run only takes a failed change out from under the same data.
      isSuspect ??= !!this.#doubted;
      return isSuspect
        ? this.#holdBack(place, changes, cumulativeFields(recipe, base, given))
        : this.#note(place, changes);
    });
  }

  #note(place: string, fields: Fields): Fields {
    for (const [name, value] of Object.entries(fields)) this.#values.set(`${place}.${name}`, value);
    return fields;
  }

  #holdBack(place: string, fields: Fields, suspects: readonly string[]): Fields {
    const { outcomes } = this.#record()!;
    const names = suspects.filter((name) => outcomes[`${place}.${name}`] !== this.#digestOf(fields[name]));
    if (names.length) this.hasHeldBack = true;
    return names.length ? without(fields, names) : fields;
  }

  #digestOf(value: unknown): number {
    return digestOf(withRealIds(value, this.#ids));
  }
}

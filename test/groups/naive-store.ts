// The rules of ordering at their plainest: every field of every entity has an age, and nothing is optimised.

export type Kind = 'books' | 'authors';
export interface Data {
  id: number;
  author?: Data | undefined;
  [field: string]: unknown;
}

interface Entry {
  isPresent: boolean;
  /** When it was last said to exist, or not to. */
  presenceAge: number;
  /** An author is held as its id. */
  fields: Map<string, { value: unknown; age: number }>;
}

export class NaiveStore {
  clock = 0;
  readonly entries: Record<Kind, Map<number, Entry>> = { books: new Map(), authors: new Map() };

  /** Takes in a load that started at `age`, or a put made then. */
  merge(kind: Kind, { id, ...fields }: Data, age: number) {
    if (fields.author) this.merge('authors', fields.author, age);
    const entry = this.entries[kind].get(id) ?? { isPresent: true, presenceAge: age, fields: new Map() };
    this.entries[kind].set(id, entry);
    if (age >= entry.presenceAge) Object.assign(entry, { isPresent: true, presenceAge: age });
    if (!entry.isPresent) return;
    for (const [name, value] of Object.entries(fields)) {
      if (value === undefined || age < (entry.fields.get(name)?.age ?? 0)) continue;
      entry.fields.set(name, { value: name === 'author' ? fields.author!.id : value, age });
    }
  }

  update(kind: Kind, id: number, changes: object) {
    const entry = this.entries[kind].get(id);
    if (!entry?.isPresent) return;
    const age = ++this.clock;
    for (const [name, value] of Object.entries(changes)) entry.fields.set(name, { value, age });
  }

  removeBook(id: number) {
    this.entries.books.set(id, { isPresent: false, presenceAge: ++this.clock, fields: new Map() });
  }

  get(kind: Kind, id: number): Data | undefined {
    const entry = this.entries[kind].get(id);
    if (!entry?.isPresent) return;
    const data: Data = { id };
    for (const [name, { value }] of entry.fields)
      data[name] = name === 'author' ? this.get('authors', value as number) : value;
    return data;
  }

  /** Whether a load that started at `age` would lose to anything that is known of the entity. */
  isNewerThan(kind: Kind, id: number, age: number) {
    const { presenceAge, fields } = this.entries[kind].get(id)!;
    return presenceAge > age || [...fields.values()].some((field) => field.age > age);
  }
}

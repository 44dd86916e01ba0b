// The rules of ordering at their plainest: every field of every entity has an age, and nothing is optimised.

export type Kind = 'books' | 'authors';
export interface Data {
  id: number;
  author?: Data | number | undefined;
  [field: string]: unknown;
}

interface Mention {
  id: number;
  isBare: boolean;
}

const OPTIONAL = ['title', 'summary', 'author'];

export const idOf = (author: Data['author']) => (typeof author === 'object' ? author.id : author);

interface Entry {
  isPresent: boolean;
  /** When it was last said to exist, or not to. */
  presenceAge: number;
  /** An author is held as a `Mention`. */
  fields: Map<string, { value: unknown; age: number }>;
}

function write({ fields }: Entry, changes: object, age: number) {
  for (const [name, value] of Object.entries(changes))
    if (age >= (fields.get(name)?.age ?? 0)) fields.set(name, { value, age });
}

/** Whichever of them wins, a bare id gives way to the object of the same author. */
function mention(entry: Entry, incoming: Mention, age: number) {
  const held = entry.fields.get('author')?.value as Mention | undefined;
  if (held?.id === incoming.id) held.isBare = incoming.isBare &&= held.isBare;
  write(entry, { author: incoming }, age);
}

export class NaiveStore {
  clock = 0;
  readonly entries: Record<Kind, Map<number, Entry>> = { books: new Map(), authors: new Map() };
  /** The updates of entities that were not held. Each applies when an older load brings its entity. */
  #waiting: { kind: Kind; id: number; changes: object; age: number; isDue?: boolean }[] = [];

  /** Takes in a load that started at `age`, or a put made then. */
  merge(kind: Kind, { id, ...fields }: Data, age: number, isWhole = false) {
    if (typeof fields.author === 'object') this.merge('authors', fields.author, age);
    const entry = this.entries[kind].get(id) ?? { isPresent: true, presenceAge: age, fields: new Map() };
    this.entries[kind].set(id, entry);
    if (age >= entry.presenceAge) Object.assign(entry, { isPresent: true, presenceAge: age });
    if (!entry.isPresent) return;
    const { author, ...plain } = fields;
    const given = Object.entries(plain).filter(([, value]) => value !== undefined);
    const cleared = isWhole ? OPTIONAL.filter((name) => fields[name] === undefined) : [];
    write(entry, Object.fromEntries([...given, ...cleared.map((name) => [name, undefined])]), age);
    if (author !== undefined) mention(entry, { id: idOf(author)!, isBare: typeof author === 'number' }, age);
    for (const update of this.#waiting)
      update.isDue ||= update.kind === kind && update.id === id && update.age > age;
  }

  /** Makes the updates whose entities have come. They are writes of their own, after the load. */
  applyWaiting() {
    for (const { kind, id, changes, age, isDue } of this.#waiting)
      if (isDue) write(this.entries[kind].get(id)!, changes, age);
    this.#waiting = this.#waiting.filter(({ isDue }) => !isDue);
  }

  update(kind: Kind, id: number, changes: object) {
    const entry = this.entries[kind].get(id);
    const age = ++this.clock;
    if (entry?.isPresent) write(entry, changes, age);
    else this.#waiting.push({ kind, id, changes, age });
  }

  removeBook(id: number) {
    this.#waiting = this.#waiting.filter((update) => update.kind !== 'books' || update.id !== id);
    this.entries.books.set(id, { isPresent: false, presenceAge: ++this.clock, fields: new Map() });
  }

  get(kind: Kind, id: number): Data | undefined {
    const entry = this.entries[kind].get(id);
    if (!entry?.isPresent) return;
    const data: Data = { id };
    for (const [name, { value }] of entry.fields) data[name] = value;
    const author = data.author as Mention | undefined;
    if (author) data.author = author.isBare ? author.id : this.get('authors', author.id);
    return data;
  }

  /** Whether a load that started at `age` would lose to anything that is known of the entity. */
  isNewerThan(kind: Kind, id: number, age: number) {
    const { presenceAge, fields } = this.entries[kind].get(id)!;
    return presenceAge > age || [...fields.values()].some((field) => field.age > age);
  }
}

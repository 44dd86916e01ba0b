import assert from 'node:assert/strict';
import { mutation, type Container, type Group, type Transaction } from 'headwaters';
import type { Book, ModelServer } from './model-server.js';

type Id = Book['id'];

export interface Update {
  type: 'update';
  pick: number;
  edit: 'title' | 'slow title' | 'favourite' | 'like';
  reply: 'whole' | 'partial' | 'empty';
  fails: boolean;
  /** The id comes from a link, so the book need not have loaded. */
  isBlind?: boolean;
}

export interface Creation {
  type: 'create';
  pick: number;
  fails: boolean;
  /** It goes under the id that all such creations share. */
  reusesId?: boolean;
}

/** What each run waits for: nothing, `tx.turn()` or `tx.turn(key)`. */
export type Turns = 'none' | 'by entity' | 'by key';

/** An optimistic change, as the user made it. */
export interface Change {
  id: Id;
  readonly field: keyof Book | 'exists';
  value: unknown;
  /** It was made before anything had given the book. */
  readonly isBlind?: boolean;
  /** It is a count that a load may have had in it already. */
  readonly isUnsure?: boolean;
  status: 'pending' | 'succeeded' | 'failed';
}

const PLACEHOLDER = -1;
const EXPECTED_FAILURE = /^(refused|404|creation-failed|disposed)$/;

/** Makes the writes, as an app would, and remembers them. */
export class User {
  changes: Change[] = [];
  /** How many runs have started, and how many have ended. */
  started = 0;
  ended = 0;
  /** What the runs threw, other than refusals. */
  readonly errors: unknown[] = [];
  /** The books that were saved under the shared placeholder. The next such creation shows over them. */
  readonly coverable = new Set<Id>();
  /** The books that became favourites unseen. With no flip to see, a list that has loaded may lack them. */
  readonly unplaced = new Set<Id>();
  /** The books that were liked unseen. A load may or may not have counted that, so only a reply can tell. */
  readonly #uncounted = new Set<Id>();
  /** The temporary id of each book that has had one of its own, by its latest id. */
  readonly #firstIds = new Map<Id, Id>();
  readonly #write = mutation<unknown>();
  #count = 0;

  constructor(
    readonly server: ModelServer,
    readonly container: Container,
    readonly books: Group<Book>,
    readonly turns: Turns,
  ) {}

  update({ pick, edit, reply, fails, isBlind }: Update) {
    const { books, server } = this;
    const id = isBlind ? 1 + (pick % 3) : this.#visibleId(pick);
    if (id === undefined) return;
    const book = books.get(this.container, id);
    const title = `title ${++this.#count}`;
    const isFavorite = book ? !book.isFavorite : pick > 6;
    const change = ({ likes }: Pick<Book, 'likes'>): Partial<Book> =>
      edit === 'like' ? { likes: likes + 1 } : edit === 'favourite' ? { isFavorite } : { title };
    const [[field, value]] = Object.entries(change(book ?? { likes: 0 })) as [[keyof Book, unknown]];
    if (!book && edit === 'like') this.#uncounted.add(id);
    if (!book && edit === 'favourite') this.unplaced.add(id);
    const isOptimistic = edit !== 'slow title';
    const isUnsure = edit === 'like' && this.#uncounted.has(id);
    // An empty reply has no version, so versions could not put it in order.
    const kind = reply === 'empty' && (server.givesVersions || !isOptimistic || isUnsure) ? 'partial' : reply;
    this.#run(isOptimistic ? { id, field, value, isBlind: !book, isUnsure } : undefined, async (tx) => {
      if (isOptimistic) books.update(tx.optimistic, id, (draft) => void Object.assign(draft, change(draft)));
      else if (this.turns === 'by entity') books.update(tx.optimistic, id, {});
      if (this.turns !== 'none') await this.#turn(tx, id);
      const { whole, partial } = await server.update(books.currentId(tx, id) as Id, change, fails);
      if (kind === 'whole') books.put(tx, whole);
      if (kind === 'partial') books.update(tx, id, partial);
    });
  }

  create({ pick, fails, reusesId }: Creation) {
    const { books, server } = this;
    const title = `new ${++this.#count}`;
    const id = reusesId ? PLACEHOLDER : `temporary ${this.#count}`;
    const draft = { id, title, likes: 0, isFavorite: pick % 3 > 0, version: 0 };
    if (!reusesId) this.#firstIds.set(id, id);
    this.#run(reusesId ? undefined : { id, field: 'exists', value: true }, async (tx) => {
      books.put(tx.optimistic, draft);
      if (this.turns !== 'none') await this.#turn(tx, id);
      const saved = await server.create(draft, fails);
      if (reusesId) this.coverable.add(saved.id);
      else if (this.#firstIds.delete(id)) this.#firstIds.set(saved.id, id);
      for (const change of this.changes) if (change.id === id) change.id = saved.id;
      assert.equal(books.put(tx, saved, { replaces: id }).id, saved.id);
    });
  }

  delete(pick: number, fails: boolean) {
    const { books, server } = this;
    const id = this.#visibleId(pick);
    if (id === undefined) return;
    this.#run({ id, field: 'exists', value: false }, async (tx) => {
      books.remove(tx.optimistic, id);
      if (this.turns !== 'none') await this.#turn(tx, id);
      await server.delete(books.currentId(tx, id) as Id, fails);
      if (pick % 2) books.remove(tx, id);
    });
  }

  #turn(tx: Transaction, id: Id) {
    return this.turns === 'by key' ? tx.turn(this.#firstIds.get(id) ?? id) : tx.turn();
  }

  /** A book that the user can see. One that the server has not named yet can only be changed in turn. */
  #visibleId(pick: number) {
    const unsaved = this.turns === 'none' ? [] : this.#firstIds.keys();
    const ids = [...new Set([1, 2, 3, 4, 5, ...unsaved])].filter(
      (id) => this.books.get(this.container, id) && !this.#isUnannounced(id),
    );
    return ids[pick % ids.length];
  }

  /** A load has shown it under its real id, before its creation was answered. No client could tell that the two rows are one. */
  #isUnannounced(id: Id) {
    const isNew = typeof id === 'number' && id > 3;
    return this.turns !== 'none' && isNew && !this.#firstIds.has(id) && !this.coverable.has(id);
  }

  #run(made: Omit<Change, 'status'> | undefined, effect: (tx: Transaction) => Promise<unknown>) {
    const change = made && { ...made, status: 'pending' as Change['status'] };
    if (change) this.changes.push(change);
    this.started++;
    const end = (status: Change['status']) => {
      this.ended++;
      if (change) change.status = status;
      if (status !== 'failed' || change?.field !== 'likes') return;
      for (const each of this.changes)
        if (each.id === change.id && each.field === 'likes') each.value = undefined;
    };
    this.#write.run(this.container, effect).then(
      () => end('succeeded'),
      (error) =>
        EXPECTED_FAILURE.test(error.code ?? error.message) ? end('failed') : this.errors.push(error),
    );
  }
}

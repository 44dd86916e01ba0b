import assert from 'node:assert/strict';
import { createContainer, mutation, type Subscription, type Transaction } from 'headwaters';
import { vi } from 'vitest';
import { microtasks } from '../../support/deferred.js';
import { createClient, type View } from './client.js';
import { ModelServer, type Book } from './model-server.js';

export type Reply = 'whole' | 'partial' | 'empty';
export type Edit = 'title' | 'slow title' | 'favourite' | 'like';

export type Step =
  | { type: 'toggle' | 'refresh' | 'serve' | 'deliver'; pick: number }
  | { type: 'update'; pick: number; edit: Edit; reply: Reply; fails: boolean }
  | { type: 'create' | 'delete'; pick: number; fails: boolean }
  | { type: 'wait'; ms: number }
  | { type: 'reset' };

/** An optimistic change, as the user made it. */
interface Change {
  readonly id: Book['id'];
  readonly field: keyof Book | 'exists';
  value: unknown;
  status: 'pending' | 'succeeded' | 'failed';
}

/** A client and its server, with what a user would expect of them at each moment. */
export class World {
  readonly #server: ModelServer;
  readonly #client: ReturnType<typeof createClient>;
  readonly #errors: unknown[] = [];
  readonly #container = createContainer({ onError: (error) => this.#errors.push(error) });
  readonly #write = mutation<unknown>();
  /** Each listened view, with what its listener last heard. */
  readonly #open = new Map<View, { subscription: Subscription<unknown>; heard?: any }>();
  #changes: Change[] = [];
  #count = 0;

  constructor(reordersWrites: boolean) {
    this.#server = new ModelServer(reordersWrites);
    this.#client = createClient(this.#server);
  }

  async take(step: Step) {
    const { views } = this.#client;
    if (step.type === 'toggle') this.#toggle(views[step.pick % views.length]!);
    else if (step.type === 'refresh')
      this.#container.invalidate(views[step.pick % views.length]!.provider as any);
    else if (step.type === 'serve') this.#server.serve(step.pick);
    else if (step.type === 'deliver') this.#server.deliver(step.pick);
    else if (step.type === 'update') this.#update(step);
    else if (step.type === 'create') this.#create(step.pick, step.fails);
    else if (step.type === 'delete') this.#delete(step.pick, step.fails);
    else if (step.type === 'wait') vi.advanceTimersByTime(step.ms);
    else this.#reset();
    await microtasks();
    this.#checkAgreement();
    this.#checkPendingChanges();
    assert.deepEqual(this.#errors, []);
  }

  /** Delivers every answer, compares with the server, and lets go of everything. */
  async finish(order: number) {
    const { books } = this.#client;
    while (this.#server.requests.length) await this.take({ type: 'deliver', pick: order });
    // A failed run never reached the server, so any trace of one differs from it.
    for (const { summary: _, version, ...book } of this.#container.read(books.all)) {
      const { version: latest, ...real } =
        this.#server.books.get(book.id) ?? assert.fail(`${book.id} is not real`);
      assert.deepEqual(book, real);
      if (this.#server.reordersWrites) assert.equal(version, latest);
    }
    for (const [{ name, wants }, rows] of this.#lists()) {
      const wanted = wants && [...this.#server.books.values()].filter(wants);
      if (wanted) assert.deepEqual(rows.map(({ id }) => id).sort(), wanted.map(({ id }) => id).sort(), name);
    }
    for (const { subscription } of this.#open.values()) subscription.unsubscribe();
    vi.runAllTimers();
    assert.deepEqual(this.#container.read(books.all), []);
  }

  dispose() {
    this.#container.dispose();
  }

  #lists(): [View, readonly Book[]][] {
    return [...this.#open].flatMap(([view, { heard }]) =>
      heard.hasValue ? [[view, view.rows(heard.value)]] : [],
    );
  }

  #checkAgreement() {
    for (const [view, { heard }] of this.#open)
      assert.equal(heard, this.#container.read(view.provider), view.name);
    for (const [{ name }, rows] of this.#lists()) {
      assert.equal(new Set(rows.map(({ id }) => id)).size, rows.length, `${name} has an id twice`);
      for (const row of rows) assert.equal(row, this.#client.books.get(this.#container, row.id), name);
    }
  }

  #checkPendingChanges() {
    for (const change of this.#changes) {
      const { id, field, value, status } = change;
      const standing = this.#changes.filter((each) => each.id === id && each.status !== 'failed');
      if (status !== 'pending' || standing.findLast((each) => each.field === field) !== change) continue;
      const book = this.#client.books.get(this.#container, id);
      if (field === 'exists') assert.equal(!!book, value, `${id} exists`);
      else if (!book)
        assert.ok(
          standing.some((each) => each.field === 'exists' && !each.value),
          `${id} vanished`,
        );
      // A count is computed again when an earlier run fails.
      else if (value === undefined) change.value = book[field];
      else assert.equal(book[field], value, `${field} of ${id}`);

      if (!book || (field !== 'isFavorite' && field !== 'exists')) continue;
      for (const [{ name, wants }, rows] of this.#lists()) {
        if (wants) assert.equal(rows.includes(book), wants(book), `${id} in ${name}`);
      }
    }
  }

  #toggle(view: View) {
    const known = this.#open.get(view);
    known?.subscription.unsubscribe();
    if (this.#open.delete(view)) return;
    const entry: any = {};
    entry.subscription = this.#container.listen(view.provider, (value) => (entry.heard = value), {
      fireImmediately: true,
    });
    this.#open.set(view, entry);
  }

  #reset() {
    // Otherwise the old session's writes would be someone else's, of which no client can know.
    this.#server.serveAll();
    this.#changes = [];
    this.#container.reset();
  }

  /** A book that the user can see, and that the server has given its id. */
  #visibleBook(pick: number) {
    const ids = [1, 2, 3, 4, 5].filter((id) => this.#client.books.get(this.#container, id));
    return ids.length ? this.#client.books.get(this.#container, ids[pick % ids.length]!) : undefined;
  }

  #run(made: Omit<Change, 'status'> | undefined, effect: (tx: Transaction) => Promise<unknown>) {
    const change = made && { ...made, status: 'pending' as Change['status'] };
    if (change) this.#changes.push(change);
    const end = (status: Change['status']) => {
      if (change) change.status = status;
      if (status !== 'failed' || change?.field !== 'likes') return;
      for (const each of this.#changes)
        if (each.id === change.id && each.field === 'likes') each.value = undefined;
    };
    this.#write.run(this.#container, effect).then(
      () => end('succeeded'),
      (error) => (/^(refused|404)$/.test(error.message) ? end('failed') : this.#errors.push(error)),
    );
  }

  #update({ pick, edit, reply, fails }: Extract<Step, { type: 'update' }>) {
    const book = this.#visibleBook(pick);
    if (!book) return;
    const { books } = this.#client;
    const { id } = book;
    const title = `title ${++this.#count}`;
    const change = (current: Book): Partial<Book> =>
      edit === 'like'
        ? { likes: current.likes + 1 }
        : edit === 'favourite'
          ? { isFavorite: !book.isFavorite }
          : { title };
    const [[field, value]] = Object.entries(change(book)) as [[keyof Book, unknown]];
    const isOptimistic = edit !== 'slow title';
    // An empty reply has no version, so nothing could put it in order.
    const kind = reply === 'empty' && (this.#server.reordersWrites || !isOptimistic) ? 'partial' : reply;
    this.#run(isOptimistic ? { id, field, value } : undefined, async (tx) => {
      if (isOptimistic) books.update(tx.optimistic, id, (draft) => void Object.assign(draft, change(draft)));
      // Kept for the reply, because an update of a book that has been freed does nothing.
      else tx.read(books.entity(id));
      const { whole, partial } = await this.#server.update(id, change, fails);
      if (kind === 'whole') books.put(tx, whole);
      if (kind === 'partial') books.update(tx, id, partial);
    });
  }

  #create(pick: number, fails: boolean) {
    const { books } = this.#client;
    const id = `temporary ${++this.#count}`;
    const draft = { id, title: `new ${this.#count}`, likes: 0, isFavorite: pick % 3 > 0, version: 0 };
    this.#run({ id, field: 'exists', value: true }, async (tx) => {
      books.put(tx.optimistic, draft);
      books.put(tx, await this.#server.create(draft, fails), { replaces: id });
    });
  }

  #delete(pick: number, fails: boolean) {
    const id = this.#visibleBook(pick)?.id;
    if (id === undefined) return;
    const { books } = this.#client;
    this.#run({ id, field: 'exists', value: false }, async (tx) => {
      books.remove(tx.optimistic, id);
      await this.#server.delete(id, fails);
      if (pick % 2) books.remove(tx, id);
    });
  }
}

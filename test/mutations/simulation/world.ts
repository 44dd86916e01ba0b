import assert from 'node:assert/strict';
import { createContainer, type Subscription } from 'headwaters';
import { microtasks } from '../../support/deferred.js';
import { createClient, type View } from './client.js';
import { Clock } from './clock.js';
import { ModelServer, type Book } from './model-server.js';
import { User, type Creation, type Turns, type Update } from './user.js';

export interface Setting {
  reordersWrites: boolean;
  /** By default, a server that reorders gives them. */
  givesVersions?: boolean;
  turns?: Turns;
}

export type Step =
  | { type: 'toggle' | 'refresh' | 'serve' | 'deliver'; pick: number }
  | Update
  | Creation
  | { type: 'delete'; pick: number; fails: boolean }
  | { type: 'wait'; ms: number }
  | { type: 'reset' };

const A_DAY = 86_400_000;

/** A client and its server, with what a user would expect of them at each moment. */
export class World {
  readonly #clock = new Clock();
  readonly #server: ModelServer;
  readonly #client: ReturnType<typeof createClient>;
  readonly #user: User;
  readonly #container = createContainer({ onError: (error) => this.#user.errors.push(error) });
  /** Each listened view, with what its listener last heard. */
  readonly #open = new Map<View, { subscription: Subscription<unknown>; heard?: any }>();

  constructor({ reordersWrites, givesVersions = reordersWrites, turns = 'none' }: Setting) {
    this.#server = new ModelServer(reordersWrites, givesVersions);
    this.#client = createClient(this.#server);
    this.#user = new User(this.#server, this.#container, this.#client.books, turns);
  }

  async take(step: Step) {
    const { views } = this.#client;
    if (step.type === 'toggle') this.#toggle(views[step.pick % views.length]!);
    else if (step.type === 'refresh')
      this.#container.invalidate(views[step.pick % views.length]!.provider as any);
    else if (step.type === 'serve') this.#server.serve(step.pick);
    else if (step.type === 'deliver') this.#server.deliver(step.pick);
    else if (step.type === 'update') this.#user.update(step);
    else if (step.type === 'create') this.#user.create(step);
    else if (step.type === 'delete') this.#user.delete(step.pick, step.fails);
    else if (step.type === 'wait') this.#clock.advance(step.ms);
    else this.#reset();
    // The end of one run may end the next, which was waiting for its turn.
    for (let ended = -1; ended !== (ended = this.#user.ended);) await microtasks();
    this.#checkAgreement();
    this.#checkPendingChanges();
    assert.ifError(this.#user.errors[0]);
  }

  async deliverAll(order: number) {
    while (this.#server.requests.length) await this.take({ type: 'deliver', pick: order });
    assert.equal(this.#user.ended, this.#user.started, 'a run is stuck');
  }

  compareWithServer() {
    // A failed run never reached the server, so any trace of one differs from it.
    for (const { summary: _, version, ...book } of this.#container.read(this.#client.books.all)) {
      const { version: latest, ...real } =
        this.#server.books.get(book.id) ?? assert.fail(`${book.id} is not real`);
      assert.deepEqual(book, real);
      if (this.#server.givesVersions) assert.equal(version, latest);
    }
    for (const [{ name, wants }, rows] of this.#lists()) {
      if (!wants) continue;
      const ids = rows.map(({ id }) => id);
      const wanted = [...this.#server.books.values()].filter(wants).map(({ id }) => id);
      const due = wanted.filter((id) => ids.includes(id) || !this.#user.unplaced.has(id));
      assert.deepEqual(ids.sort(), due.sort(), name);
    }
  }

  /** With no listener left, no entity is. */
  letGo() {
    for (const { subscription } of this.#open.values()) subscription.unsubscribe();
    this.#clock.advance(A_DAY);
    assert.deepEqual(this.#container.read(this.#client.books.all), []);
  }

  dispose() {
    this.#container.dispose();
    this.#clock.restore();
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
    const { changes, coverable, unplaced } = this.#user;
    for (const change of changes) {
      const { id, field, value, status, isBlind } = change;
      if (status !== 'pending' || change.isUnsure || coverable.has(id)) continue;
      const standing = changes.filter((each) => each.id === id && each.status !== 'failed');
      if (standing.findLast((each) => each.field === field) !== change) continue;
      const book = this.#client.books.get(this.#container, id);
      const wasNeverSaved =
        typeof id === 'string' && !standing.some((each) => each.field === 'exists' && each.value);
      if (field === 'exists') assert.equal(!!book, value, `${id} exists`);
      else if (!book)
        assert.ok(
          isBlind || wasNeverSaved || standing.some((each) => each.field === 'exists' && !each.value),
          `${id} vanished`,
        );
      // A count is computed again when an earlier run fails.
      else if (value === undefined) change.value = book[field];
      else assert.equal(book[field], value, `${field} of ${id}`);

      if (!book || unplaced.has(id) || (field !== 'isFavorite' && field !== 'exists')) continue;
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
    this.#user.changes = [];
    this.#container.reset();
  }
}

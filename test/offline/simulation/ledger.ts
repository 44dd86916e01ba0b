// What people have asked for, kept apart from the outbox, and what must follow from it.
import { isDeepStrictEqual } from 'node:util';
import type { QueuedWrite } from 'headwaters/offline';
import type { Request } from '../support/notes-server.js';
import type { Tab, World } from '../support/world.js';

export interface Intent {
  kind: 'add' | 'edit' | 'like' | 'remove';
  /** Unique. It reaches the server as the command's `tag`. */
  text: string;
  /** The note that it changes, or the parent of the one that it adds. */
  target: string | undefined;
  creates?: string;
}

interface Line extends Intent {
  id: string;
  user: string;
  tab: Tab;
  /** By the ledger's own counter. */
  madeAt: number;
  savedAt?: number;
  isDone?: boolean;
  /** The app has discarded it, or has tried it again out of its turn. */
  isDiscarded?: boolean;
  isRetried?: boolean;
}

const byId = <T extends { id: string }>(rows: readonly T[]) =>
  [...rows].sort((a, b) => (a.id < b.id ? -1 : 1));

export class Ledger {
  readonly #lines: Line[] = [];
  readonly #errors: unknown[] = [];
  #clock = 0;
  #users = 0;

  constructor(readonly world: World) {
    world.server.isRefused = (command) => 'text' in command && command.text.startsWith('bad');
  }

  enqueued(tab: Tab, intent: Intent, write: { id: string; saved: Promise<void>; done: Promise<unknown> }) {
    const line: Line = { ...intent, id: write.id, tab, user: this.world.user!, madeAt: ++this.#clock };
    this.#lines.push(line);
    write.saved.then(() => tab.page.isAlive && (line.savedAt = ++this.#clock)).catch(() => {});
    write.done.then(() => (line.isDone = true)).catch(() => {});
  }

  ended(tab: Tab) {
    this.#errors.push(...tab.errors);
  }

  discarded(writes: readonly QueuedWrite[]) {
    for (const line of this.#linesOf(writes)) line.isDiscarded = true;
  }

  retried(writes: readonly QueuedWrite[]) {
    for (const line of this.#linesOf(writes)) line.isRetried = true;
  }

  /** Gives the next user. */
  signedOut() {
    return `user${++this.#users}`;
  }

  problems(tabs: readonly Tab[]) {
    const { server, user } = this.world;
    const listed = tabs[0]!.writes();
    const errors = [...this.#errors, ...tabs.flatMap(({ errors }) => errors)];
    return [
      ...this.#lines.flatMap((line) => this.#problemsOf(line, listed)),
      ...this.#orderProblems(),
      ...this.#leftovers(listed),
      ...server.misusedKeys.map((key) => `the key ${key} came with two bodies`),
      ...errors.map((error) => `reported: ${String(error)}`),
      ...tabs.flatMap((tab, index) => {
        const [shown, held] = [byId(tab.rows()), byId(server.notesOf(user!))];
        const stuck = tab.writes().filter(({ status }) => status === 'waiting' || status === 'sending');
        const ids = (writes: readonly QueuedWrite[]) => writes.map(({ id }) => id).join();
        return [
          !isDeepStrictEqual(shown, held) &&
            `tab ${index} shows ${JSON.stringify(shown)}, not ${JSON.stringify(held)}`,
          ids(tab.writes()) !== ids(listed) && `tab ${index} lists other writes than tab 0`,
          stuck.length > 0 && `tab ${index} still waits for ${JSON.stringify(stuck)}`,
        ].filter((problem) => problem !== false);
      }),
    ];
  }

  #linesOf(writes: readonly QueuedWrite[]) {
    return this.#lines.filter((line) => writes.some(({ id }) => id === line.id));
  }

  #problemsOf(line: Line, listed: readonly QueuedWrite[]) {
    const { world } = this;
    const isOf = ({ command }: Request) => command.tag === line.text;
    const times = world.server.applied.filter(isOf).length;
    const status = listed.find(({ id }) => id === line.id)?.status;
    const isErased = line.user !== world.user;
    const isAccountedFor =
      times || status === 'failed' || status === 'unknown' || isErased || line.isDiscarded;
    const strangers = world.requests.filter((request) => isOf(request) && request.user !== line.user);
    const creator = this.#creatorOf(line.target);
    const isSentEarly = world.requests.some(
      (request) => isOf(request) && JSON.stringify(request.command).includes(`"${creator?.creates}"`),
    );
    return [
      isSentEarly && listed.some(({ id }) => id === creator!.id) && "was sent before its note's creation",
      times > 1 && `was applied ${times} times`,
      line.savedAt && !isAccountedFor && 'was saved, and is lost',
      line.isDone && !times && 'is done, and was never applied',
      times > 0 && status === 'failed' && 'was applied, and is listed as failed',
      status === 'failed' && !this.#mayFail(line) && 'has failed for no reason',
      isErased && status && 'is listed for the next user',
      strangers.some(({ user }) => user !== 'nobody') && 'was sent as the next user',
    ].flatMap((problem) => (problem ? `${line.kind} ${line.text} ${problem}` : []));
  }

  #creatorOf(id: string | undefined) {
    return this.#lines.find(({ creates }) => creates && creates === id);
  }

  /** The server's id for a note that may be named by a temporary one. */
  #realId(id: string | undefined) {
    const creator = this.#creatorOf(id);
    return creator ? this.world.server.createdBy.get(creator.text) : id;
  }

  /** Only bad text fails, and what needs a note that was never created or has been removed. */
  #mayFail({ kind, text, target, user }: Line) {
    if (text.startsWith('bad') && (kind === 'add' || kind === 'edit')) return true;
    return !!target && !this.world.server.notesOf(user).some(({ id }) => id === this.#realId(target));
  }

  /** Of two writes to one note, one that was made earlier in the same tab, or saved before the other was made, is first. */
  #orderProblems() {
    const applied = this.world.server.applied.map(({ command }) =>
      this.#lines.find(({ text }) => text === command.tag)!,
    );
    // A release that lacks a mutation sends the rest ahead of it.
    const ordered = applied.filter(({ kind, isRetried }) => kind !== 'add' && kind !== 'like' && !isRetried);
    return ordered.flatMap((first, index) =>
      ordered
        .slice(index + 1)
        .filter(
          (next) => next.user === first.user && this.#realId(next.target) === this.#realId(first.target),
        )
        .filter((next) => (next.tab === first.tab ? next.madeAt : (next.savedAt ?? Infinity)) < first.madeAt)
        .map((next) => `${first.text} overtook ${next.text}`),
    );
  }

  #leftovers(listed: readonly QueuedWrite[]) {
    const { length } = this.world.cells;
    return length === listed.length ? [] : [`${length} writes are stored, and ${listed.length} listed`];
  }
}

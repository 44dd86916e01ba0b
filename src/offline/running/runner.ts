import { check, type Scope, type Service, type Subscription } from '../../graph/index.js';
import type { Id } from '../../groups/index.js';
import { flushAll, holdRestore, isRelayedReset, whenRestored } from '../../persist/internal.js';
import type { Enqueued, Outbox, OutboxOptions, QueuedWrite, Verdict } from '../api/types.js';
import type { Wake } from '../journal/context.js';
import { Journal, type JournalListener } from '../journal/journal.js';
import type { Entry } from '../journal/replica.js';
import { noteClosing } from '../platform/handover.js';
import { coalesced } from '../platform/later.js';
import { isOnline, onPageEvents, type PageEvent } from '../platform/page.js';
import type { Steps } from '../queue/write.js';
import type { Account, WriteRecord } from '../records/format.js';
import { Retirer } from '../sending/retirer.js';
import { defaultVerdict, isVerdict } from '../sending/verdict.js';
import { readAnswer } from '../showing/answer.js';
import { Outboxes, type RunningOutbox } from './outboxes.js';
import { Promises, endingError } from './promises.js';
import { listApart } from './queued-writes.js';
import { resolveServerIds } from './server-ids.js';
import { Session, type Surroundings } from './session.js';

export interface Settings extends Pick<OutboxOptions, 'storage' | 'account' | 'classify'> {
  readonly key: string;
  readonly mutations: ReadonlyMap<string, Steps>;
}

/** A running outbox. It follows the container and the page, and keeps a session for whoever is signed in. */
export class Runner implements Outbox, RunningOutbox, Surroundings, Service {
  readonly key: string;
  readonly mutations: ReadonlyMap<string, Steps>;
  readonly journal: Journal;
  readonly retirer: Retirer;
  readonly promises = new Promises();
  readonly restored: Promise<void>;
  readonly listChanged: () => void;
  readonly #settings: Settings;
  readonly #accounts: Subscription<unknown> | undefined;
  readonly #stopPageEvents: () => void;
  #session: Session | undefined;
  #isPaused = false;
  #isFrozen = false;
  #isStopped = false;

  constructor(
    readonly scope: Scope,
    settings: Settings,
  ) {
    const { storage, key, mutations, account } = (this.#settings = settings);
    const outboxes = scope.service(Outboxes);
    // First, because it throws if the account is not one.
    this.#readAccount();
    this.key = key;
    this.mutations = mutations;
    this.listChanged = outboxes.changed;
    this.journal = new Journal(scope, storage, key, this.#listener);
    this.retirer = new Retirer(this.journal, this.flush);
    this.restored = this.#restore();
    this.#accounts = account && scope.listen(account, this.#follow, { onError: this.#follow });
    this.#stopPageEvents = onPageEvents((event) => this.#onPageEvent(event));
    scope.services.set(this, this);
    outboxes.running.add(this);
    listApart(scope);
    resolveServerIds(scope);
    this.#follow();
    // `settled` waits for the stored writes, and for the first attempts at them.
    void this.restored.then(() => this.#session?.sender.decided).then(scope.track({ kind: 'load' }));
  }

  get listed(): readonly QueuedWrite[] {
    return this.#session?.listing.items ?? [];
  }

  enqueue(name: string, args: unknown): Enqueued<unknown> {
    return this.scope.batch(() => {
      this.#switchTo(this.#readAccount());
      return this.#session!.enqueue(name, args);
    });
  }

  serverIdOf(temporary: string): Id | undefined {
    const session = this.#session;
    return session?.ids.get(temporary) ?? (session?.queue.isCreating(temporary) ? undefined : temporary);
  }

  readonly pause = (): void => {
    this.#isPaused = true;
    this.#session?.sender.review();
  };

  readonly resume = (): void => {
    this.#isPaused = false;
    if (!this.#isStopped) this.journal.wake('resume');
  };

  readonly stop = (): void => {
    if (this.#isStopped) return;
    this.#isStopped = true;
    this.scope.services.delete(this);
    this.scope.service(Outboxes).running.delete(this);
    this.#accounts?.unsubscribe();
    this.#stopPageEvents();
    this.scope.batch(() => this.#switchTo(undefined));
    const closing = this.retirer.close().then(() => this.journal.close());
    noteClosing(this.#settings.storage, this.key, closing);
  };

  willClear(isDisposing: boolean): void {
    if (isDisposing) return this.stop();
    const account = this.#session?.account;
    this.#switchTo(undefined);
    // The tab that was reset first has erased them, and what is stored now may be the next user's.
    if (account !== undefined && !isRelayedReset(this.scope)) this.journal.erase(account);
  }

  clear(): void {
    this.scope.scheduler.beforeListeners(this.#follow);
  }

  readonly isAble = (): boolean => isOnline() && !this.#isPaused && !this.#isFrozen;

  isCurrent(session: Session): boolean {
    this.#follow();
    return session === this.#session;
  }

  readonly judge = (error: unknown, record: WriteRecord): Verdict => {
    const verdict = this.scope.guard(() => {
      const given = this.#settings.classify?.(error);
      check(
        given === undefined || isVerdict(given),
        'What classify gives',
        "'retry', 'hold', 'refuse' or undefined",
      );
      return given;
    });
    return verdict ?? defaultVerdict(error, record);
  };

  /** A `persist` that was disposed meanwhile may not have finished. */
  readonly flush = coalesced(async () => (await flushAll(this.scope)) && !this.scope.isDisposed);

  /** Until the stored writes show, no data may show without them. */
  async #restore(): Promise<void> {
    const { scope, journal } = this;
    const { root } = scope;
    if (journal.restored) {
      const gate = (root.gate = Promise.all([root.gate, journal.restored]).then(() => {
        if (root.gate === gate) root.gate = undefined;
      }));
      holdRestore(scope, journal.restored);
    }
    await journal.restored;
    await whenRestored(scope);
    if (!this.#isStopped) scope.batch(() => this.#session?.display.reviewIncomplete());
  }

  #readAccount(): Account {
    const account: unknown = this.#settings.account && this.scope.read(this.#settings.account);
    if (account === null || account === undefined) return null;
    check(
      typeof account === 'string' || typeof account === 'number',
      'The account',
      'a string, a number or null',
    );
    return String(account);
  }

  /** While the account cannot be read, nothing is shown or sent. */
  readonly #follow = (): void => {
    if (!this.#isStopped) this.scope.batch(() => this.#switchTo(this.scope.guard(() => this.#readAccount())));
  };

  #switchTo(account: Account | undefined): void {
    const last = this.#session;
    if (last?.account === account) return;
    this.#session = undefined;
    last?.close();
    if (account !== undefined) this.#session = new Session(account, this);
    this.listChanged();
  }

  #onPageEvent(event: PageEvent): void {
    this.#isFrozen = event === 'freeze';
    if (event === 'online' || event === 'focus') this.journal.wake(event);
    else this.#session?.sender.review();
  }

  #sessionOf({ record }: Entry): Session | undefined {
    return this.#session?.account === record.account ? this.#session : undefined;
  }

  readonly #listener: JournalListener = {
    changed: (entry) => this.#sessionOf(entry)?.changed(entry),
    answered: (entry, answer) => {
      this.#sessionOf(entry)?.answered(entry, answer);
      this.promises.take(entry.record.id)?.resolve(readAnswer(answer).result);
    },
    dropped: (entry, ending) => {
      const { id, name } = entry.record;
      this.#sessionOf(entry)?.dropped(entry, ending);
      if (ending !== 'sent') this.promises.take(id)?.reject(endingError(name, ending));
    },
    replaced: (account, temporary) => {
      if (this.#session?.account === account) this.#session.replaced(temporary);
    },
    woken: (wake: Wake, isOwn) => {
      this.#session?.sender.wake(wake, isOwn);
      this.retirer.retry();
    },
  };
}

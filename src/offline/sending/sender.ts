import { startTimer, type Scope } from '../../graph/index.js';
import type { Verdict } from '../api/types.js';
import type { Wake } from '../journal/context.js';
import type { Locks } from '../platform/locks.js';
import type { Queue } from '../queue/queue.js';
import type { Write } from '../queue/write.js';
import { Election } from './election.js';
import { Rests } from './rests.js';
import { UnderWay } from './under-way.js';

const MOST_IN_FLIGHT = 16;
/** How long a 401 holds the queue, if nothing else happens. */
const HOLD = 30_000;
/** How often a sender that cannot send some write lets another tab try. */
const TURN = 30_000;

export interface Dispatch {
  /** Whether this tab is online and not paused. */
  isAble(): boolean;
  /** Catches up with what the last sender left. */
  prepare(): Promise<void>;
  elected(): void;
  attempt(write: Write): Promise<Verdict | undefined>;
}

/** Decides when an account's writes are sent, and whether by this tab. */
export class Sender {
  readonly #rests = new Rests((write) => this.#refile(write));
  readonly #scope: Scope;
  readonly #queue: Queue;
  readonly #dispatch: Dispatch;
  readonly #locks: Locks;
  readonly #election: Election;
  readonly #underWay: UnderWay;
  /** Each attempt, until its request has ended, with the function that stops counting it as under way. */
  readonly #attempts = new Map<Write, () => void>();
  /** Answered writes that are still to be deleted. The next sender would send them again. */
  #retiring = 0;
  #endHold: (() => void) | undefined;
  #endTurn: (() => void) | undefined;
  #wakes = 0;
  /** Another tab may do better: it may have a good token, or the release that knows a mutation. */
  #shouldGiveWay = false;
  #isClosed = false;

  constructor(scope: Scope, queue: Queue, locks: Locks, lockName: string, dispatch: Dispatch) {
    this.#scope = scope;
    this.#queue = queue;
    this.#dispatch = dispatch;
    this.#locks = locks;
    this.#underWay = new UnderWay(scope);
    this.#election = new Election(locks, lockName, {
      prepare: dispatch.prepare,
      elected: () =>
        scope.scheduler.batch(() => {
          this.#shouldGiveWay = false;
          dispatch.elected();
          this.review();
        }),
    });
  }

  get isLeader(): boolean {
    return this.#election.isLeader;
  }

  /** Resolves when this tab has become the sender, or has found that another is. */
  get decided(): Promise<void> {
    return this.#election.decided;
  }

  get isHeld(): boolean {
    return !!this.#endHold;
  }

  /** Starts what can be started, when the batch ends. */
  review(): void {
    const { scheduler } = this.#scope;
    scheduler.batch(() => scheduler.beforeListeners(this.#pump));
  }

  wake({ cause, id }: Wake, isOwn: boolean): void {
    this.#scope.batch(() => {
      if (cause !== 'focus' && cause !== 'opened') this.#rests.skipBackoffs(id);
      if (cause === 'opened' && this.#queue.unknown.size) this.giveWay();
      this.#release(!isOwn);
    });
  }

  /** Lets any other tab take over, as soon as nothing is in flight. */
  giveWay(): void {
    this.#shouldGiveWay = this.#locks.isShared && this.isLeader;
    this.review();
  }

  /** Counts the write as under way until it is stored, and its attempt has had the chance to start. */
  whileSaving(write: Write, saving: Promise<unknown>): void {
    void saving.then(() => this.decided).then(this.#underWay.add(write));
  }

  /** Keeps the lock, and counts the write as under way, until it has been deleted. */
  async whileRetiring(write: Write, retirement: Promise<void>): Promise<void> {
    const end = this.#underWay.add(write);
    this.#retiring++;
    await retirement;
    this.#retiring--;
    end();
    this.review();
  }

  /** The write has left the queue. A request that ignores its signal must not hold up the others. */
  forget(write: Write): void {
    this.#rests.forget(write);
    write.entry.isSentHere = false;
    this.#attempts.get(write)?.();
    this.#attempts.delete(write);
    this.review();
  }

  close(): void {
    this.#isClosed = true;
    this.#endHold?.();
    this.#endTurn?.();
    this.#rests.clear();
    for (const write of this.#attempts.keys()) this.forget(write);
    this.#pump();
  }

  /** Ends a hold. */
  #release(mayOthersDoBetter: boolean): void {
    if (this.isHeld && mayOthersDoBetter) this.#shouldGiveWay = this.#locks.isShared;
    this.#wakes++;
    this.#endHold?.();
    this.#endHold = undefined;
    this.review();
  }

  #join(): void {
    const election = this.#election;
    const [first] = this.#queue.writes;
    election.join();
    if (first) void election.decided.then(this.#underWay.add(first));
  }

  readonly #pump = (): void => {
    const election = this.#election;
    const isAble = !this.#isClosed && this.#dispatch.isAble();
    const isIdle = !this.#attempts.size && !this.#retiring;
    if (isIdle && (!isAble || (this.#shouldGiveWay && election.isLeader))) election.leave();
    if (!isAble) return;
    if (!election.hasJoined) this.#join();
    if (!election.isLeader || this.isHeld) return;
    if (this.#queue.unknown.size && this.#locks.isShared) {
      this.#endTurn ??= startTimer(TURN, () => {
        this.#endTurn = undefined;
        this.giveWay();
      });
    }
    for (let write; this.#attempts.size < MOST_IN_FLIGHT && (write = this.#queue.next());)
      if (!this.#rests.honourRetryAfter(write)) void this.#send(write);
  };

  async #send(write: Write): Promise<void> {
    const wakes = this.#wakes;
    this.#attempts.set(write, this.#underWay.add(write));
    write.entry.isSentHere = true;
    this.#refile(write);
    const verdict = await this.#dispatch.attempt(write);
    if (!this.#attempts.has(write)) return;
    this.#scope.batch(() => {
      this.forget(write);
      if (verdict === 'retry') this.#rests.backOff(write);
      // A request that set out before the app resumed says nothing of the new token.
      if (verdict === 'hold' && wakes === this.#wakes)
        this.#endHold ??= startTimer(HOLD, () => this.#release(true));
      this.#refile(write);
    });
  }

  #refile(write: Write): void {
    this.#scope.batch(() => this.#queue.update(write));
  }
}

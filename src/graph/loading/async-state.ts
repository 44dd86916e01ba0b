import { amend, loading, withValue } from '../api/async-value.js';
import { hasSameMembers } from '../data/plain-data.js';
import { Failure, HeadwatersError, check, isSameOutcome } from '../errors.js';
import { Withheld, type Origin } from '../nodes/extension.js';
import { Node } from '../nodes/node.js';
import { UNSET } from '../propagation/signal.js';
import { Future } from './future.js';
import { withheldFrom, type State } from './load-states.js';

/** What an async provider shows, as an `AsyncValue` and as a promise. It knows nothing of how loads run. */
export class AsyncState extends Node {
  declare state: State;
  /** What the loads have left. It differs from `state` while the value is withheld, and during a build. */
  loaded: State = loading();
  withheld: Withheld | undefined;
  #future: Future | undefined;

  override get isAsync(): boolean {
    return true;
  }

  override get hasValue(): boolean {
    return this.loaded.hasValue && !this.withheld;
  }

  override get error(): unknown {
    return this.state.error;
  }

  get future(): Future {
    if (!this.#future) {
      this.#future = new Future();
      this.settleFuture();
    }
    return this.#future;
  }

  /** Whether someone has read a promise that is still pending. */
  protected get isAwaited(): boolean {
    return !!this.#future?.release && !this.#future.isSettled;
  }

  protected get hasPendingFuture(): boolean {
    return this.#future?.isSettled === false;
  }

  get #outcome(): unknown {
    return this.state.status === 'error' ? new Failure(this.state.error) : this.state.value;
  }

  settleFuture(): void {
    if (this.#future?.isSettled !== false) return;
    if (this.state.isLoading === false) this.#future.settle(this.#outcome);
    else if (this.isDisposed) {
      const message = `${this.label} was disposed or reset while loading. Listen to it to keep it.`;
      this.#future.settle(new Failure(new HeadwatersError('disposed', message)));
    }
  }

  override holdUntilSettled(): void {
    const { future } = this;
    if (future.isSettled || future.release) return;
    const { retryTimers } = this.scheduler;
    this.scheduler.batch(() => {
      const letGo = this.usage.hold('idle');
      retryTimers.countWaiter(1);
      future.release = () => {
        retryTimers.countWaiter(-1);
        letGo();
      };
    });
  }

  override assign(state: State): void {
    this.scope.checkWritable(this);
    this.scheduler.batch(() => {
      this.flushPatch();
      if (this.isPatching && state?.status === 'data') state = withValue(this.loaded, state.value);
      this.adopt(state, 'assignment');
      this.seeded = undefined;
      this.wasAssigned = true;
    });
  }

  override patch(value: unknown): void {
    if (this.loaded.hasValue) this.show(withValue(this.loaded, this.keep(value)));
  }

  override deliver(): void {
    // Not sooner, so that the promise has what the batch's hooks made of the value.
    this.settleFuture();
    super.deliver();
  }

  override forget(): void {
    super.forget();
    this.loaded = loading();
    this.withheld = undefined;
    if (this.isDisposed) this.settleFuture();
    else if (this.#future?.isSettled) this.#future = undefined;
  }

  /** Gives what to expose for a value that has come. */
  protected intake(value: unknown, origin: Origin): unknown {
    return this.attachment ? this.attachment.accept(value, origin) : value;
  }

  protected show(loaded: State): void {
    this.loaded = loaded;
    const next = this.withheld ? withheldFrom(loaded, this.withheld) : loaded;
    const { state } = this;
    // The value first, since an entity update changes nothing else.
    if ((state as unknown) !== UNSET && Object.is(state.value, next.value) && hasSameMembers(state, next))
      return;
    this.publish(next);
    if (!this.#future?.isSettled) this.scheduler.enqueue(this);
    else if (next.isLoading || !isSameOutcome(this.#future.outcome, this.#outcome)) this.#future = undefined;
  }

  /** Shows a state that was made elsewhere. One without a value keeps the last, as a load would. */
  protected adopt(state: State, origin: Origin): void {
    const isValid = state?.status && typeof state.hasValue === 'boolean';
    check(isValid, `The state of ${this.label}`, 'an AsyncValue, such as AsyncValue.data(value)');
    const { hasValue, value } = this.loaded;
    const kept = state.hasValue
      ? { value: this.keep(this.intake(state.value, origin)) }
      : { hasValue, value };
    this.show(amend(state, kept));
  }

  /** The value to keep for a new one: the last, if the new one is equal or withheld. */
  protected keep(value: unknown): unknown {
    const last = this.loaded;
    this.withheld = value instanceof Withheld ? value : undefined;
    return this.withheld || (last.hasValue && this.isEqual(last.value, value)) ? last.value : value;
  }
}

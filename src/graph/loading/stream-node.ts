import { Observable, Subscription, defer, type ObservableInput } from 'rxjs';
import { failed } from '../api/async-value.js';
import { isObject } from '../data/plain-data.js';
import { HeadwatersError, check } from '../errors.js';
import type { Mode } from '../lifetime/usage.js';
import type { BuildRef } from '../nodes/build-ref.js';
import { isAbort } from '../platform/http-errors.js';
import { pull } from '../platform/pull.js';
import { observableOf } from '../platform/sources.js';
import { AsyncNode } from './async-node.js';

/** Whether an input's values must be asked for, one promise at a time. */
export function isPulled(input: unknown): boolean {
  const source = Object(input);
  return typeof (source.getReader ?? source[Symbol.asyncIterator]) === 'function';
}

/** The state of a provider that follows a stream. */
export class StreamNode extends AsyncNode {
  #subscription: Subscription | undefined;

  override get fetches(): boolean {
    return false;
  }

  override modeChanged(previous: Mode): void {
    super.modeChanged(previous);
    if (this.usage.mode === 'paused') this.#pause();
  }

  protected override load(ref: BuildRef): void {
    // The wait for an event is no load: nothing that happens meanwhile can be newer than the event.
    this.attachment?.loadEnded();
    const input = this.blueprint.build(ref) as ObservableInput<unknown>;
    const isStream = isObject(input) || typeof input === 'string';
    check(isStream, `What ${this.label} returns`, 'an observable, an async iterable or a readable stream');
    const subscription = (this.#subscription = new Subscription());
    let events = 0;
    ref.onDispose(() => subscription.unsubscribe());
    subscription.add(
      this.#observe(input).subscribe({
        // The first event is what the stream found; the later ones are news.
        next: (value) => subscription.closed || this.land(ref, value, events++ ? 'event' : 'build'),
        error: (error) => subscription.closed || this.fail(ref, error),
        complete: () => events || this.#endEmpty(ref),
      }),
    );
    if (this.usage.mode === 'paused') this.scheduler.beforeListeners(() => this.#pause());
  }

  protected override intake(...[value, origin]: Parameters<AsyncNode['intake']>): unknown {
    // Each event is a load of its own, which starts as it arrives.
    if (origin === 'build' || origin === 'event') this.attachment?.loadStarted();
    return super.intake(value, origin);
  }

  #observe(input: ObservableInput<unknown>): Observable<unknown> {
    const observable = observableOf(input);
    if (observable) return new Observable((subscriber) => observable.subscribe(subscriber));
    if (!isPulled(input)) return defer(() => input);
    return new Observable((subscriber) => {
      const close = pull(input, subscriber);
      return () => void close().catch((error) => isAbort(error) || this.scope.report(error));
    });
  }

  #pause(): void {
    if (this.usage.mode !== 'paused' || this.#subscription?.closed !== false) return;
    this.ref?.end(true);
    this.invalidate();
    this.propagate();
  }

  #endEmpty(ref: BuildRef): void {
    if (!ref.mounted) return;
    const message = `${this.label}: the stream ended with no event. Emit a value for "nothing", such as [].`;
    const error = new HeadwatersError('empty-stream', message);
    this.scheduler.batch(() => {
      this.attachment?.accept(undefined, 'build');
      this.withheld = undefined;
      this.giveUp(error, failed(error));
    });
  }
}

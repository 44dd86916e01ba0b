import type { ListenOptions, Listener, Listening, Node, Scope, Selection } from '../../graph/index.js';
import { RenderGuard } from '../../watching/index.js';
import { Claims } from '../claims/claims.js';
import { Presence } from '../lifecycle/presence.js';
import type { Gate } from './gate.js';
import { Mounts } from './mounts.js';

/** One hook's subscriptions. They pause under a `Pause` or a hidden `Activity`, and end with the component. */
export abstract class Subscriber extends Presence {
  readonly subscriptions = new Map<Node, Listening<unknown>>();
  readonly guard: RenderGuard;
  readonly claims: Claims;
  #leaveGate: (() => void) | undefined;

  constructor(
    readonly scope: Scope,
    readonly gate: Gate | undefined,
  ) {
    super();
    this.guard = RenderGuard.of(scope);
    this.claims = Claims.of(scope);
  }

  get isPaused(): boolean {
    return this.isHidden || !!this.gate?.isPaused;
  }

  /** Takes a provider over from the renders that have claimed it. */
  protected listen<T>(selection: Selection<T>, listener: Listener<T>, options: ListenOptions): Listening<T> {
    const { scope, isPaused } = this;
    this.#leaveGate ??= this.gate?.follow(() => this.#pauseOrResume());
    return scope.batch(() => {
      const listening = Mounts.of(scope).listen(scope, selection, listener, options, isPaused);
      if (isPaused) listening.pause();
      this.subscriptions.set(listening.source, listening as Listening<unknown>);
      this.claims.serve(listening.source);
      return listening;
    });
  }

  protected unsubscribe(node: Node): void {
    const listening = this.subscriptions.get(node);
    this.subscriptions.delete(node);
    listening?.unsubscribe();
  }

  protected override visibilityChanged(): void {
    this.#pauseOrResume();
  }

  protected removed(): void {
    this.#leaveGate?.();
    this.#leaveGate = undefined;
    for (const node of this.subscriptions.keys()) this.unsubscribe(node);
  }

  #pauseOrResume(): void {
    this.scope.batch(() => {
      for (const listening of this.subscriptions.values()) listening[this.isPaused ? 'pause' : 'resume']();
    });
  }
}

import { Selection, type Node, type Scope, type Subscription } from '../../graph/index.js';
import type { Gate } from './gate.js';
import { Mounts } from './mounts.js';
import { RenderGuard } from './render-guard.js';
import type { Render } from './render.js';

/** Differs at every look, because a notifier or a future can be replaced while the state stays equal. */
const anyChange = () => (): object => ({});

/** One hook's subscriptions, which are those of its committed render: one for each provider. */
export class Watcher {
  readonly subscriptions = new Map<Node, Subscription<unknown>>();
  readonly guard: RenderGuard;
  committed: Render | undefined;
  #onChange: (() => void) | undefined;
  #isListeningSoon = false;

  constructor(
    readonly scope: Scope,
    readonly gate: Gate | undefined,
  ) {
    this.guard = RenderGuard.of(scope);
  }

  /** For `useSyncExternalStore`. */
  readonly subscribe = (onChange: () => void): (() => void) => {
    this.#onChange = onChange;
    return () => {
      this.#onChange = undefined;
      this.#keepOnly(undefined);
    };
  };

  commit(render: Render): void {
    this.committed = render;
    this.scope.batch(() => {
      for (const node of render.readings.keys()) {
        if (!this.subscriptions.has(node) && !node.isDisposed && !this.scope.isDisposed) this.#listen(node);
      }
      this.#keepOnly(render);
    });
  }

  /** Listens to what was watched after the commit, once the render that did so is over. */
  listenSoon(): void {
    if (this.#isListeningSoon) return;
    this.#isListeningSoon = true;
    void Promise.resolve().then(() => {
      this.#isListeningSoon = false;
      if (this.#onChange) this.scope.guard(() => this.commit(this.committed!));
    });
  }

  #listen(node: Node): void {
    const review = (): void => {
      if (this.committed?.hasChanged(node)) this.guard.tell(() => this.#onChange?.());
    };
    // The listener is also called as this batch ends, and so sees what has changed since the render.
    const selection = new Selection(node.definition, anyChange);
    this.subscriptions.set(node, Mounts.of(this.scope).listen(this, selection, review, { onError: review }));
  }

  #keepOnly(render: Render | undefined): void {
    for (const [node, subscription] of this.subscriptions) {
      if (render?.readings.has(node)) continue;
      this.subscriptions.delete(node);
      subscription.unsubscribe();
    }
  }
}

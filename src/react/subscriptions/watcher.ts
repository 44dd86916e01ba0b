import { Selection, type Node, type Scope } from '../../graph/index.js';
import { anyChange, beforeReset } from '../../watching/index.js';
import type { Gate } from './gate.js';
import type { Render } from './render.js';
import { Subscriber } from './subscriber.js';

/** One hook's subscriptions, which are those of its committed render: one for each provider. */
export class Watcher extends Subscriber {
  /** The last render whose effects have run. */
  committed: Render | undefined;
  /** The last render that React has committed, perhaps hidden. */
  #inserted: Render | undefined;
  readonly #renderAgain: () => void;
  #onChange: (() => void) | undefined;
  #stopBorrowing: (() => void) | undefined;
  #isListeningSoon = false;

  constructor(scope: Scope, gate: Gate | undefined, renderAgain: () => void) {
    super(scope, gate);
    this.#renderAgain = renderAgain;
  }

  /** For `useSyncExternalStore`. */
  readonly subscribe = (onChange: () => void): (() => void) => {
    this.#onChange = onChange;
    return () => (this.#onChange = undefined);
  };

  inserted(render: Render): void {
    this.#inserted = render;
    render.isInserted = true;
    this.claims.committed();
  }

  commit(render: Render): void {
    this.committed = render;
    this.scope.batch(() => {
      for (const node of render.readings.keys()) {
        if (!this.subscriptions.has(node) && !node.isDisposed && !this.scope.isDisposed) this.#listen(node);
      }
      for (const node of this.subscriptions.keys()) if (!render.readings.has(node)) this.unsubscribe(node);
    });
    this.#borrowFrom(render.lender);
  }

  /** Listens to what was watched after the commit, once the render that did so is over. */
  listenSoon(): void {
    if (this.#isListeningSoon) return;
    this.#isListeningSoon = true;
    void Promise.resolve().then(() => {
      this.#isListeningSoon = false;
      if (this.#inserted) this.scope.guard(() => this.commit(this.committed!));
    });
  }

  protected override visibilityChanged(): void {
    if (this.isHidden) this.scope.guard(() => this.commit(this.#inserted!));
    super.visibilityChanged();
    // React subscribes again only after the browser has painted the tree, with what it showed before.
    if (!this.isHidden && this.#inserted?.isOutdated) this.#renderAgain();
  }

  protected override removed(): void {
    this.#inserted = undefined;
    this.#borrowFrom(undefined);
    super.removed();
  }

  #listen(node: Node): void {
    const review = (): void => {
      if (this.committed?.hasChanged(node)) this.#tell();
    };
    // The listener is also called as this batch ends, and so sees what has changed since the render.
    this.listen(new Selection(node.definition, anyChange), review, { onError: review });
  }

  #tell(): void {
    this.guard.tell(() => this.#onChange?.());
  }

  /** A reset ends the showing of the previous provider's value, so that provider need not load again. */
  #borrowFrom(lender: Node | undefined): void {
    this.#stopBorrowing?.();
    this.#stopBorrowing =
      lender &&
      beforeReset(lender.scope, () => {
        this.unsubscribe(lender);
        this.committed!.expire();
        lender.scheduler.beforeListeners(() => this.#tell());
      });
  }
}

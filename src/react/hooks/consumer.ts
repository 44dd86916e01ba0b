import type { ReactNode } from 'react';
import { BaseTarget, checkFunction, type Listenable, type Scope, type Target } from '../../graph/index.js';
import type { Render } from '../subscriptions/render.js';
import { useRender } from './use-watch.js';

/** A component's way to watch, read and write providers. */
export interface ConsumerRef extends Target {
  /** Allowed in conditions and loops, during render. */
  watch<T>(listenable: Listenable<T>): T;
}

const METHODS = ['watch', 'read', 'set', 'exists', 'invalidate', 'refresh', 'batch'] as const;

class RenderRef extends BaseTarget implements ConsumerRef {
  readonly #render: Render;

  constructor(render: Render) {
    super();
    this.#render = render;
    // So that the ref can be destructured.
    for (const name of METHODS) Object.assign(this, { [name]: this[name].bind(this) });
  }

  get scope(): Scope {
    return this.#render.watcher.scope;
  }

  /** A component outlasts a reset, and need not render again, so its handlers go on writing. */
  get canWrite(): boolean {
    return this.scope.canWrite;
  }

  watch<T>(listenable: Listenable<T>): T {
    return this.#render.watch(listenable);
  }

  override read<T>(listenable: Listenable<T>): T {
    return this.#render.read(listenable);
  }
}

/**
 * A ref whose `watch` works in conditions and loops. Each render gets a new one, so that memoising
 * never skips a `watch`; in a dependency list, use `useContainer()` instead.
 */
export function useConsumerRef(): ConsumerRef {
  return new RenderRef(useRender('useConsumerRef'));
}

/** Renders only its own part again when what that part watches changes. */
export function Consumer({ children }: { children: (ref: ConsumerRef) => ReactNode }): ReactNode {
  checkFunction(children, "A Consumer's child");
  return children(new RenderRef(useRender('Consumer')));
}

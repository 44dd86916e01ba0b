import {
  checkShared,
  checkSharedLater,
  Failure,
  selectionOf,
  unwrap,
  type AsyncNode,
  type Listenable,
  type Node,
  type Selection,
} from '../../graph/index.js';
import { COMMIT_GRACE, Claims } from '../claims/claims.js';
import { Mounts } from './mounts.js';
import { Reading, isSameLook } from './reading.js';
import type { Watcher } from './watcher.js';

/** Long enough for React to render a failed tree once more. A boundary that is reset later starts afresh. */
const ERROR_GRACE = 1000;

/** What one render of one hook has watched. Nothing is listened to unless that render commits. */
export class Render {
  readonly readings = new Map<Node, Reading[]>();
  readonly #version: number;
  #isOutdated = false;
  #grace: number = COMMIT_GRACE;

  constructor(readonly watcher: Watcher) {
    this.#version = watcher.committed?.getSnapshot() ?? 0;
  }

  /**
   * For `useSyncExternalStore`: a number that goes up once anything watched has changed. The values
   * cannot be the snapshot, because a component's ref watches after its hook has returned.
   */
  readonly getSnapshot = (): number => {
    const { gate, guard } = this.watcher;
    if (!this.#isOutdated && !gate?.isPaused) {
      this.#isOutdated = guard.read(() => [...this.readings.keys()].some((node) => this.hasChanged(node)));
    }
    return this.#version + Number(this.#isOutdated);
  };

  readonly getServerSnapshot = (): number => {
    // With no document this is not hydration, so no commit will come.
    if (typeof document === 'undefined') this.#grace = 0;
    return this.#version;
  };

  hasChanged(node: Node): boolean {
    if (!node.isBusy) node.update();
    return !!this.readings.get(node)?.some((reading) => reading.hasChanged);
  }

  watch<T>(listenable: Listenable<T>): T {
    const { watcher } = this;
    const { scope } = watcher;
    const selection = selectionOf(listenable);
    return watcher.guard.read(() => {
      const node = scope.resolve(selection.definition);
      const isListened = watcher.subscriptions.has(node);
      if (!isListened) Mounts.of(scope).claim(node, this.#grace);
      else if (!watcher.gate?.isPaused || !node.ref) node.update();
      checkShared(scope, node);

      const reading = this.#read(node, selection);
      if (watcher.committed === this && !isListened) watcher.listenSoon();

      if (reading.shown instanceof Failure) Claims.of(scope).bySubject.get(node)?.renew(ERROR_GRACE);
      const value = unwrap(reading.shown) as T;
      if (!selection.awaits) return value;
      node.holdUntilSettled();
      // The component may pass the promise to `use`, which suspends it.
      if (node.isLoading) Claims.of(scope).outlast((node as AsyncNode).future.promise, false);
      return checkSharedLater(scope, node, value);
    });
  }

  #read(node: Node, selection: Selection): Reading {
    const { committed } = this.watcher;
    const readings = this.readings.get(node) ?? [];
    // A render prop can watch through a ref whose own render has committed, and do so many times.
    const known =
      committed === this &&
      readings.find((each) => isSameLook(each.selection, selection) && !each.hasChanged);
    if (known) return known;
    const reading = new Reading(node, selection, committed?.readings.get(node)?.[readings.length]);
    readings.push(reading);
    this.readings.set(node, readings);
    return reading;
  }
}

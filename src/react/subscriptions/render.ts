import {
  Failure,
  checkShared,
  selectionOf,
  unwrap,
  type AsyncNode,
  type Listenable,
  type Node,
  type Selection,
} from '../../graph/index.js';
import type { Shown } from '../../watching/index.js';
import { Mounts } from './mounts.js';
import { readSelectedPromise, statusOf, handOut } from './promises.js';
import { Reading, isSameLook } from './reading.js';
import { usableStandIn, type StandIns } from './stand-ins.js';
import type { Watcher } from './watcher.js';

/** What one render of one hook has watched. Nothing is listened to unless that render commits. */
export class Render {
  readonly readings = new Map<Node, Reading[]>();
  /** Set under `keepPrevious`. */
  shown: Shown<unknown> | undefined;
  /** Whether React has ever committed it. */
  isInserted = false;
  readonly #version: number;
  readonly #standIns: StandIns;
  #isOutdated = false;
  #isHtml = false;

  constructor(
    readonly watcher: Watcher,
    standIns: StandIns,
  ) {
    this.#version = watcher.committed?.getSnapshot() ?? 0;
    this.#standIns = standIns;
  }

  /** Whether anything watched has changed. A component that is paused does not look. */
  get isOutdated(): boolean {
    const { isPaused, guard } = this.watcher;
    if (this.#isOutdated || isPaused) return this.#isOutdated;
    return (this.#isOutdated = guard.read(() =>
      [...this.readings.keys()].some((node) => this.hasChanged(node)),
    ));
  }

  /** The previous provider, while its value shows in place of another's. */
  get lender(): Node | undefined {
    return this.shown?.state === this.shown?.own ? undefined : this.shown?.source;
  }

  /**
   * For `useSyncExternalStore`: a number that goes up once anything watched has changed. The values
   * cannot be the snapshot, because a component's ref watches after its hook has returned.
   */
  readonly getSnapshot = (): number => this.#version + Number(this.isOutdated);

  readonly getServerSnapshot = (): number => {
    this.#isHtml = true;
    return this.#version;
  };

  expire(): void {
    this.#isOutdated = true;
  }

  hasChanged(node: Node): boolean {
    if (!node.isBusy) node.update();
    return !!this.readings.get(node)?.some((reading) => reading.hasChanged);
  }

  /** `suspends` says that the component waits for the provider's value. */
  watch<T>(listenable: Listenable<T>, suspends?: boolean): T {
    const { watcher } = this;
    const { scope } = watcher;
    const selection = selectionOf(listenable);
    return watcher.guard.read(() => {
      const node = scope.resolve(selection.definition);
      const isCommitted = watcher.committed === this;
      const isListened = watcher.subscriptions.has(node);
      const before = node.ref;
      const standIn =
        this.#isHtml && !isCommitted
          ? usableStandIn(this.#standIns(scope, node, suspends ?? selection.awaits), selection)
          : undefined;
      if (!standIn && !(isListened && watcher.isPaused && node.ref)) node.update();
      if (!isListened) Mounts.of(scope).claim(node, before);
      if (!standIn) checkShared(scope, node);

      const { shown } = this.#read(node, selection, standIn);
      if (isCommitted && !isListened) watcher.listenSoon();
      if (shown instanceof Failure) Mounts.of(scope).fail(node, false);
      let value = unwrap(shown);
      if (selection.awaits) value = handOut(scope, (standIn ?? node) as AsyncNode, selection, value);
      if (value instanceof Promise) this.#mayBeUsed(value, node);
      return value as T;
    });
  }

  /** A ref's `read`, which listens to nothing. */
  read<T>(listenable: Listenable<T>): T {
    const { scope, guard, committed } = this.watcher;
    if (committed === this) return scope.read(listenable);
    return guard.read(() => {
      const value = scope.read(listenable);
      if (this.isInserted || !(value instanceof Promise)) return value;
      const selection = selectionOf(listenable);
      const node = scope.resolve(selection.definition);
      if (selection.awaits) handOut(node.scope, node as AsyncNode, selection, value);
      Mounts.of(scope).claim(node, node.ref);
      this.#mayBeUsed(value, node);
      return value;
    });
  }

  /** The component may pass a promise to `use`, which suspends it or throws. */
  #mayBeUsed(promise: Promise<unknown>, node: Node): void {
    const status = statusOf(promise);
    if (status === 'pending') this.watcher.claims.wait(promise);
    else if (status === 'rejected') Mounts.of(node.scope).fail(node, true);
  }

  #read(node: Node, selection: Selection, standIn: Node | undefined): Reading {
    const { committed } = this.watcher;
    const readings = this.readings.get(node) ?? [];
    // A render prop can watch through a ref whose own render has committed, and do so many times.
    const known =
      committed === this &&
      readings.find((each) => isSameLook(each.selection, selection) && !each.hasChanged);
    if (known) return known;
    const previous = committed?.readings.get(node)?.[readings.length];
    const needsSharedPromise = selection.awaits && selection.step && (!previous || previous.hasChanged);
    const reading = needsSharedPromise
      ? readSelectedPromise(node, selection, standIn)
      : new Reading(node, selection, previous, standIn);
    readings.push(reading);
    this.readings.set(node, readings);
    return reading;
  }
}

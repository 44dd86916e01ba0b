import {
  Selection,
  isSameOutcome,
  selectionOf,
  type Failure,
  type Listenable,
  type Node,
  type Scope,
  type Subscription,
} from '../graph/index.js';
import { attempt } from './attempt.js';
import { beforeReset } from './before-reset.js';
import { keepPrevious, type Shown } from './keep-previous.js';
import { RenderGuard } from './render-guard.js';
import { runSelectors, splitSelection, type Selected } from './selectors.js';

/** Differs at every look, because a notifier or a future can be replaced while the state stays equal. */
export const anyChange = () => (): object => ({});

interface WatcherOptions {
  keepPrevious: boolean | undefined;
  /** Hides builds and listeners from the framework's tracking, where it would forbid their writes. */
  untracked?: <R>(work: () => R) => R;
}

/**
 * One watch, for a framework that tracks what is read. The framework calls `read` in a computation of
 * its own, and does so again when `follow` calls back or anything that the getter or a selector read changes.
 * Nothing happens in between, so an argument that changes twice in a tick loads once.
 */
export class Watcher<T> {
  readonly #scope: Scope;
  readonly #getListenable: () => Listenable<T>;
  readonly #keepsPrevious: boolean;
  readonly #untracked: <R>(work: () => R) => R;
  readonly #guard: RenderGuard;
  /** To the provider and, while that lends its value, to the previous one. */
  readonly #subscriptions = new Map<Node, Subscription<unknown>>();
  #onChange: (() => void) | undefined;
  #isPaused = false;
  #isReading = false;

  #outcome: T | Failure | undefined;
  #node: Node | undefined;
  /** The last read's `.future`, `selectAsync` or the like, and a copy of it that keeps one reader. */
  #view: { base: Selection; held: Selection } | undefined;
  #selected: Selected[] = [];
  #shown: Shown<unknown> | undefined;
  #stopAwaitingReset: (() => void) | undefined;

  constructor(scope: Scope, getListenable: () => Listenable<T>, options: WatcherOptions) {
    this.#scope = scope;
    this.#getListenable = getListenable;
    this.#keepsPrevious = !!options.keepPrevious;
    this.#untracked = options.untracked ?? ((work) => work());
    this.#guard = RenderGuard.of(scope);
  }

  /** The value, or the error as a `Failure`. It is the same object until there is something new. */
  read(): T | Failure {
    if (this.#node && (this.#isPaused || this.#scope.isDisposed)) return this.#outcome!;
    const outcome = attempt(() => {
      const { base, steps } = splitSelection(selectionOf(this.#getListenable()));
      const state = this.#untracked(() => this.#guard.read(() => this.#readState(base)));
      this.#selected = runSelectors(steps, state, this.#selected);
      return (steps.length ? this.#selected.at(-1)!.output : state) as T;
    });
    if (!isSameOutcome(this.#outcome, outcome)) this.#outcome = outcome;
    return this.#outcome!;
  }

  /** Has later reads listen, and calls back when one may give something new. Returns the function that stops it. */
  follow(onChange: () => void): () => void {
    this.#onChange = onChange;
    return () => {
      this.#onChange = undefined;
      this.#keepOnly([]);
    };
  }

  /** Until `resume`, reads give the last value, whatever the getter would say. */
  pause(): void {
    this.#isPaused = true;
    this.#scope.batch(() => this.#subscriptions.forEach((each) => each.pause()));
  }

  resume(): void {
    if (!this.#isPaused) return;
    this.#isPaused = false;
    // The read that follows resumes only what it still needs.
    this.#onChange?.();
  }

  #readState(base: Selection): unknown {
    const scope = this.#scope;
    const node = scope.resolve(base.definition);
    if (node !== this.#node) [this.#node, this.#view, this.#selected] = [node, undefined, []];
    const needed: Node[] = [];
    const watch = (selection: Selection): unknown => {
      needed.push(this.#listen(scope.resolve(selection.definition)));
      return scope.read(selection);
    };
    const last = this.#shown;
    this.#shown = undefined;
    this.#isReading = true;
    try {
      if (base.lens) return watch(this.#hold(base, node));
      if (!this.#keepsPrevious) return watch(base);
      this.#shown = keepPrevious(scope, base, last, watch);
      return this.#shown.state;
    } finally {
      const source = this.#shown?.source;
      this.#keepOnly(needed.filter((each) => each === node || each === source));
      this.#isReading = false;
    }
  }

  /** A reader remembers what it gave, which is how `selectAsync` keeps its promise through a reload. */
  #hold(base: Selection, node: Node): Selection {
    if (!this.#view || this.#view.base.lens !== base.lens) {
      const reader = base.lens!(node);
      this.#view = { base, held: new Selection(base.definition, () => reader, base.awaits) };
    }
    return this.#view.held;
  }

  #listen(node: Node): Node {
    const subscription = this.#subscriptions.get(node);
    if (subscription) subscription.resume();
    else if (this.#onChange) {
      const selection = new Selection(node.definition, anyChange);
      this.#subscriptions.set(node, this.#scope.listen(selection, this.#hear, { onError: this.#hear }));
    }
    return node;
  }

  readonly #hear = (): void => {
    if (!this.#isReading) this.#guard.tell(() => this.#untracked(() => this.#onChange?.()));
  };

  /** `nodes` has the provider's, and then that of a previous one, which a reset must not load again. */
  #keepOnly(nodes: readonly Node[]): void {
    const [own, previous] = nodes;
    this.#stopAwaitingReset?.();
    this.#stopAwaitingReset =
      previous &&
      beforeReset(previous.scope, () => {
        this.#keepOnly([own!]);
        previous.scheduler.beforeListeners(this.#hear);
      });
    for (const [node, subscription] of this.#subscriptions) {
      if (nodes.includes(node)) continue;
      this.#subscriptions.delete(node);
      subscription.unsubscribe();
    }
  }
}

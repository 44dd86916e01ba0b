import type { ListenOptions, Listenable, Listener, Ref, Subscription } from '../api/types.js';
import { HeadwatersError, checkFunction, unwrap } from '../errors.js';
import { whileRevived } from '../lifetime/teardown.js';
import type { Mode } from '../lifetime/usage.js';
import { closeCycle, findChain } from '../propagation/cycles.js';
import { checkShared, checkSharedLater } from '../scoping/homes.js';
import type { Node } from './node.js';
import type { Scope } from './scope.js';
import { selectionOf, type Selection } from './selection.js';
import { Subscriber } from './subscriber.js';
import { BaseTarget } from './target.js';

type Moment = 'dispose' | 'cancel' | 'resume';

/** What a ref keeps only if its build asks for it. Most ask for none of it. */
class Resources {
  controller: AbortController | undefined;
  readonly callbacks: Record<Moment, (() => void)[]> = { dispose: [], cancel: [], resume: [] };
  readonly subscriptions = new Set<Subscriber<unknown>>();
  readonly readNodes = new Set<Node>();
}

/** One build's `ref`. */
export class BuildRef extends BaseTarget implements Ref {
  mounted = true;
  readonly node: Node;
  readonly #resets: number;
  #wasCancelled = false;
  #resources: Resources | undefined;
  /** Each `keepAlive` of this provider that is in force, and whether an earlier build took it. */
  #holds: Map<() => void, boolean> | undefined;

  constructor(node: Node, previous: BuildRef | undefined) {
    super();
    this.node = node;
    this.#resets = node.scope.resets;
    if (previous) this.#holds = previous.#holds;
    this.#holds?.forEach((_, release, holds) => holds.set(release, true));
  }

  get scope(): Scope {
    return this.node.scope;
  }

  get canWrite(): boolean {
    return this.#resets === this.scope.resets;
  }

  get signal(): AbortSignal {
    const controller = (this.#own.controller ??= new AbortController());
    if (!this.mounted) controller.abort();
    return controller.signal;
  }

  /** The nodes that this build watched, or read while loading. */
  get sources(): Node[] {
    return [...this.node.dependencies.live.map((link) => link.source), ...this.#own.readNodes];
  }

  get #own(): Resources {
    return (this.#resources ??= new Resources());
  }

  watch<T>(listenable: Listenable<T>): T {
    const { node } = this;
    const selection = selectionOf(listenable);
    if (!this.mounted || !node.isBusy) return this.#watchLater(selection);
    const source = node.dependencies.expected(selection) ?? node.scope.resolve(selection.definition);
    if (selection.awaits) source.updateForPromise();
    else source.update();
    return this.#depend(source, selection);
  }

  override read<T>(listenable: Listenable<T>): T {
    return this.scope.isDisposed
      ? whileRevived(this.scope.lineage, () => super.read(listenable))
      : super.read(listenable);
  }

  listen<T>(listenable: Listenable<T>, listener: Listener<T>, options?: ListenOptions): Subscription<T> {
    this.#checkAlive();
    const { scope, node } = this;
    const { subscriptions } = this.#own;
    const selection = selectionOf(listenable);
    const subscriber = new Subscriber(
      scope,
      selection,
      listener,
      this.mounted ? options : {},
      subscriptions,
      node,
    );
    if (!this.mounted) subscriber.unsubscribe();
    return subscriber;
  }

  invalidateSelf(): void {
    if (this.mounted) this.node.invalidate();
  }

  keepAlive(): () => void {
    if (!this.mounted) return () => {};
    const holds = (this.#holds ??= new Map<() => void, boolean>());
    const letGo = this.node.usage.hold('kept');
    const release = (): void => {
      holds.delete(release);
      letGo();
    };
    // Otherwise a build that always takes a hold would pile them up, out of anyone's reach.
    holds.forEach((isEarlier, earlier) => isEarlier && earlier());
    holds.set(release, false);
    return release;
  }

  onDispose(callback: () => void): void {
    this.#on('dispose', callback);
    if (!this.mounted) this.#run('dispose');
  }

  onCancel(callback: () => void): void {
    this.#on('cancel', callback);
  }

  onResume(callback: () => void): void {
    this.#on('resume', callback);
  }

  modeChanged(previous: Mode): void {
    this.#resources?.subscriptions.forEach((subscriber) => subscriber.review());
    if (previous === 'listened') {
      this.#wasCancelled = true;
      this.#run('cancel');
    } else if (this.#wasCancelled && this.node.usage.mode === 'listened') this.#run('resume');
  }

  /** Supersedes the build. One that a pause has ended still hears of the resume. */
  end(isPausing: boolean = false): void {
    this.mounted = false;
    const resources = this.#resources;
    if (!resources) return;
    if (!isPausing) resources.callbacks.cancel = resources.callbacks.resume = [];
    resources.controller?.abort();
    resources.subscriptions.forEach((subscriber) => subscriber.unsubscribe());
    this.#run('dispose');
  }

  releaseHolds(): void {
    this.#holds?.forEach((_, release) => release());
  }

  protected override didRead(source: Node): void {
    if (this.node.isLoading) this.#own.readNodes.add(source);
  }

  /** A watch after an `await`, when the stack no longer shows who is building. */
  #watchLater<T>(selection: Selection<T>): T {
    this.#checkAlive();
    if (!this.mounted) return this.read(selection);
    const { node } = this;
    return this.batch(() => {
      const source = node.scope.resolve(selection.definition);
      source.update();
      const chain = findChain(source, node);
      if (chain) throw closeCycle(chain);
      // Each page or event of one build may watch the same thing again.
      const isKnown =
        !node.isLoading &&
        node.dependencies.live.some(
          (link) => link.source === source && link.selection.lens === selection.lens,
        );
      return isKnown ? this.read(selection) : this.#depend(source, selection);
    });
  }

  #depend<T>(source: Node, selection: Selection<T>): T {
    const { node } = this;
    if (selection.isWhole) node.attachment?.watching(source);
    const value = unwrap(node.dependencies.add(source, selection)) as T;
    if (source.scope === node.scope) return value;
    checkShared(node.scope, source);
    return selection.awaits ? checkSharedLater(node.scope, source, value) : value;
  }

  #checkAlive(): void {
    if (this.canWrite && !this.node.isDisposed) return;
    throw new HeadwatersError(
      'disposed',
      `${this.node.label} is disposed. Check ref.mounted, or use ref.read.`,
    );
  }

  #on(moment: Moment, callback: () => void): void {
    checkFunction(callback, 'A callback');
    if (this.mounted || moment === 'dispose') this.#own.callbacks[moment].push(callback);
  }

  #run(moment: Moment): void {
    const callbacks = this.#resources?.callbacks[moment] ?? [];
    const due = moment === 'dispose' ? callbacks.splice(0) : [...callbacks];
    for (const callback of due) this.scope.guard(callback);
  }
}

import {
  Definition,
  Node,
  checkFunction,
  createSpeller,
  keyedFamily,
  targetOf,
  type Listenable,
  type RunTask,
  type Target,
} from '../graph/index.js';
import { Run } from './run.js';
import { RunTarget, type Transaction } from './transaction.js';

export type MutationState<R> =
  | { readonly status: 'idle' }
  | { readonly status: 'pending' }
  | { readonly status: 'success'; readonly value: R }
  | { readonly status: 'error'; readonly error: unknown };

export interface Mutation<R> extends Listenable<MutationState<R>> {
  /** The same mutation with a state of its own, such as one for each row. */
  (key: unknown): Mutation<R>;
  /** Is pending at once, and gives the effect's result or rethrows its error. */
  run(target: Target, effect: (tx: Transaction) => Promise<R>): Promise<R>;
  /** Returns to idle. A run in progress goes on, and no longer shows in the state. */
  reset(target: Target): void;
}

const IDLE = { status: 'idle' };
const PENDING = { status: 'pending' };

class MutationNode extends Node {
  /** The run whose outcome the state will show. */
  latest: Run | undefined;

  show(state: object): void {
    this.update();
    this.assign(state);
  }
}

async function run<R>(
  state: Definition,
  task: Omit<RunTask, 'kind'>,
  target: Target,
  effect: (tx: Transaction) => Promise<R>,
): Promise<R> {
  checkFunction(effect, "A mutation's effect");
  const { scope, canWrite } = targetOf(target);
  const node = scope.resolve(state) as MutationNode;
  scope.checkWritable(node);
  let endTask: (() => void) | undefined;
  const current = new Run(scope, node.label);
  current.onAbort = () => {
    endTask?.();
    // A parent's state outlasts the reset of a child.
    if (node.latest === current && node.ref) node.show(IDLE);
  };

  const finish = (outcome: 'succeeded' | 'failed', result: MutationState<R>): void =>
    scope.batch(() => {
      if (node.latest === current && !current.isAborted) node.show(result);
      if (node.latest === current) node.latest = undefined;
      current.end(outcome);
      endTask?.();
    });

  try {
    // One batch, so that the pending state and the first optimistic changes show together.
    const value = await scope.batch(() => {
      if (!canWrite) current.clear();
      else {
        current.keep(node);
        node.latest = current;
        node.show(PENDING);
        endTask = scope.track({ kind: 'run', ...task });
      }
      return effect(new RunTarget(current));
    });
    finish('succeeded', { status: 'success', value });
    return value;
  } catch (error) {
    finish('failed', { status: 'error', error });
    if (!current.isAborted) scope.reportFailure({ kind: 'run', name: node.label, error, hasValue: false });
    throw error;
  }
}

function reset(state: Definition, target: Target): void {
  const { scope, canWrite } = targetOf(target);
  const node = scope.find(state) as MutationNode | undefined;
  if (!node || !canWrite) return;
  node.show(IDLE);
  node.latest = undefined;
}

/** A kind of write, with a state that components can watch. */
export function mutation<R = void>({ name }: { name?: string } = {}): Mutation<R> {
  const blueprint = { Node: MutationNode, build: () => IDLE, options: {} };
  const spell = createSpeller();
  const stateFor = keyedFamily(
    (..._keys: unknown[]) => new Definition(blueprint),
    undefined,
    spell,
    name ?? 'mutation',
  );

  function keyed(keys: unknown[]): Mutation<R> {
    const definition = stateFor(...keys);
    if (!keys.length) definition.label = name ?? 'mutation';
    const task = { name, key: keys.length > 1 ? keys : keys[0] };
    return Object.assign((key: unknown) => keyed([...keys, key]), {
      definition,
      isWhole: true,
      select: definition.select.bind(definition) as Mutation<R>['select'],
      run: (target: Target, effect: (tx: Transaction) => Promise<R>) => run(definition, task, target, effect),
      reset: (target: Target) => reset(definition, target),
    });
  }
  return keyed([]);
}

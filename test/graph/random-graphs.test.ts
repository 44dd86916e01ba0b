import fc from 'fast-check';
import { provider, stateProvider, type Listenable, type Provider } from 'headwaters';
import { expect, it } from 'vitest';
import { elapse, open, record } from './support.js';

const CELLS = 3;
const DERIVED = 8;

const index = fc.nat(CELLS + DERIVED - 1);
const edge = fc.record({ index, isSelected: fc.boolean() });
const formula = fc.record({
  condition: edge,
  ifOdd: fc.array(edge, { maxLength: 3 }),
  ifEven: fc.array(edge, { maxLength: 3 }),
  keepAlive: fc.boolean(),
});
const write = fc.record({ cell: fc.nat(CELLS - 1), value: fc.nat(3) });
const step = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({
      type: fc.constant('write'),
      writes: fc.array(write, { minLength: 1, maxLength: 3 }),
    }),
  },
  {
    weight: 6,
    arbitrary: fc.record({
      type: fc.constantFrom(
        'listen',
        'listen',
        'unsubscribe',
        'pause',
        'resume',
        'read',
        'invalidate',
        'refresh',
        'tick',
      ),
      index,
    }),
  },
  { weight: 1, arbitrary: fc.record({ type: fc.constantFrom('tick', 'reset'), index }) },
);

type Generated<A> = A extends fc.Arbitrary<infer T> ? T : never;
type Formula = Generated<typeof formula>;
type Step = Generated<typeof step>;

const parity = (value: number) => value % 2;

/** Computes a node from earlier ones only, so that there is no cycle. */
function evaluate(
  node: number,
  { condition, ifOdd, ifEven }: Formula,
  get: (source: number, isSelected: boolean) => number,
) {
  const follow = (link: Formula['condition']) => get(link.index % node, link.isSelected);
  return (parity(follow(condition)) ? ifOdd : ifEven).reduce((sum, link) => sum + follow(link), node) % 4;
}

/** A graph in a container, beside a model that recomputes everything. */
class Trial {
  readonly container = open();
  readonly cells = Array.from({ length: CELLS }, () => stateProvider(() => 0));
  readonly nodes: Provider<number>[] = [...this.cells];
  readonly values = this.cells.map(() => 0);
  listeners: {
    node: number;
    isPaused: boolean;
    last: number;
    subscription: ReturnType<typeof record<number>>;
  }[] = [];
  /** The nodes that built in this step. */
  built: number[] = [];
  /** What each live build saw. An invalidation erases it, since that may rebuild with the same inputs. */
  readonly inputs = new Map<number, string>();
  readonly faults: string[] = [];
  /** What active listeners depended on before this step. */
  listened = new Set<number>();

  constructor(readonly formulas: Formula[]) {
    formulas.forEach((each, offset) => this.nodes.push(this.define(CELLS + offset, each)));
  }

  define(node: number, shape: Formula) {
    return provider(
      (ref) => {
        const inputs: number[] = [];
        const value = evaluate(node, shape, (source, isSelected) => {
          const whole: Listenable<number> = this.nodes[source]!;
          const seen = ref.watch(isSelected ? whole.select(parity) : whole);
          if (seen !== this.expected(source, isSelected)) this.faults.push(`${node} saw an old ${source}`);
          inputs.push(seen);
          return seen;
        });
        if (this.inputs.get(node) === inputs.join()) this.faults.push(`${node} rebuilt for nothing`);
        this.inputs.set(node, inputs.join());
        this.built.push(node);
        return value;
      },
      { keepAlive: shape.keepAlive },
    );
  }

  expected(node: number, isSelected = false, reached = new Set<number>()): number {
    reached.add(node);
    const get = (source: number, isPart: boolean) => this.expected(source, isPart, reached);
    const value = this.values[node] ?? evaluate(node, this.formulas[node - CELLS]!, get);
    return isSelected ? parity(value) : value;
  }

  async take(action: Step) {
    const { container, values } = this;
    if (action.type === 'write') {
      for (const { cell, value } of action.writes) values[cell] = value;
      return container.batch(() =>
        action.writes.forEach(({ cell, value }) => container.set(this.cells[cell]!, value)),
      );
    }
    const { type, index: node } = action;
    const subject = this.nodes[node]!;
    const listener = this.listeners[node % this.listeners.length];
    if (type === 'invalidate' || type === 'refresh') {
      if (node < CELLS) values[node] = 0;
      this.inputs.delete(node);
      container[type](subject);
    } else if (type === 'reset') {
      values.fill(0);
      this.inputs.clear();
      container.reset();
    } else if (type === 'read') expect(container.read(subject)).toBe(this.expected(node));
    else if (type === 'tick') await elapse();
    else if (type === 'listen') {
      const subscription = record(subject, container);
      this.listeners.push({ node, isPaused: false, last: this.expected(node), subscription });
    } else if (listener) {
      listener.subscription[type]();
      listener.isPaused = type === 'pause';
      if (type === 'unsubscribe') this.listeners = this.listeners.filter((each) => each !== listener);
    }
  }

  check(action: Step) {
    const wanted = new Set<number>();
    for (const listener of this.listeners) {
      const value = listener.isPaused ? listener.last : this.expected(listener.node, false, wanted);
      expect(listener.subscription.seen.splice(0)).toEqual(value === listener.last ? [] : [value]);
      listener.last = value;
    }
    const exists = (node: number) => this.container.exists(this.nodes[node]!);
    for (const node of wanted) if (!exists(node)) this.faults.push(`${node} is listened to but gone`);
    for (const node of this.inputs.keys()) if (!exists(node)) this.inputs.delete(node);
    const wasListened = this.listened;
    this.listened = new Set(wanted);
    // A provider is paused only once the step has taken its last active user away.
    for (const { node } of this.listeners) if (wasListened.has(node)) this.expected(node, false, wanted);
    if (action.type === 'read' || action.type === 'refresh') this.expected(action.index, false, wanted);
    for (const node of this.built.splice(0)) {
      if (!wanted.delete(node)) this.faults.push(`${node} built twice, or for nobody`);
    }
    expect(this.faults).toEqual([]);
  }
}

it('random graphs agree with naive recomputation, and build only what changed and is wanted', async () => {
  const graph = fc.array(formula, { minLength: DERIVED, maxLength: DERIVED });
  const history = fc.array(step, { maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(graph, history, async (formulas, steps) => {
    const trial = new Trial(formulas);
    for (const action of steps) {
      await trial.take(action);
      trial.check(action);
    }
    for (const { subscription } of trial.listeners) subscription.unsubscribe();
    await elapse();
    const firstUnkept = CELLS + formulas.findLastIndex(({ keepAlive }) => keepAlive) + 1;
    expect(trial.nodes.slice(firstUnkept).filter((node) => trial.container.exists(node))).toEqual([]);
    trial.container.dispose();
  });
  await fc.assert(property, { seed: 20_240_611, numRuns: 400 });
});

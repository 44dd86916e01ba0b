import assert from 'node:assert/strict';
import { range } from '../harness/catalogue.js';
import { measureTime } from '../harness/measure.js';

/**
 * Times one write to a source until every listener has heard. An adapter's `createGraph()` gives `source`,
 * `plus(node, amount)`, `sum(nodes)`, `listen(node, listener)` and `set(value)`.
 */
function graphWorkload(name, title, buildLeaves, expected) {
  function measure(job) {
    const graph = job.adapter.createGraph();
    const leaves = buildLeaves(graph);
    const heard = leaves.map(() => 0);
    let calls = 0;
    leaves.forEach((leaf, index) =>
      graph.listen(leaf, (value) => {
        heard[index] = value;
        calls++;
      }),
    );

    return measureTime((step) => {
      const value = step + 1;
      calls = 0;
      return {
        run: () => graph.set(value),
        check() {
          assert.equal(calls, leaves.length, 'Each listener must be called once.');
          heard.forEach((result, index) => assert.equal(result, expected(value, index)));
        },
      };
    }, job);
  }
  return { name, title, suite: 'graph', measure };
}

const listenerCount = 10_000;

const subscribing = {
  name: 'subscribing',
  title: 'Add 10,000 listeners to one source',
  suite: 'graph',
  measure: (job) =>
    measureTime(() => {
      const graph = job.adapter.createGraph();
      let calls = 0;
      return {
        run() {
          for (let count = 0; count < listenerCount; count++) graph.listen(graph.source, () => calls++);
        },
        check() {
          calls = 0;
          graph.set(1);
          assert.equal(calls, listenerCount, 'Each listener must be called once.');
        },
      };
    }, job),
};

const branches = (graph, count) => range(count, (index) => graph.plus(graph.source, index));

export const graphWorkloads = [
  graphWorkload(
    'chain',
    'Chain of 500',
    (graph) => [range(500).reduce((node) => graph.plus(node, 1), graph.source)],
    (value) => value + 500,
  ),
  graphWorkload(
    'fan-out',
    'Fan-out of 1,000',
    (graph) => branches(graph, 1000),
    (value, index) => value + index,
  ),
  graphWorkload(
    'diamond',
    'Diamond of 100',
    (graph) => [graph.sum(branches(graph, 100))],
    (value) => 100 * value + (99 * 100) / 2,
  ),
  subscribing,
];

import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { range } from '../harness/catalogue.js';
import { measureTime } from '../harness/measure.js';
import { createScreen } from '../harness/screen.js';

const partCount = 5000;
const indexes = range(partCount);

/**
 * Many small loads, each answered in a task of its own, as responses are. An adapter's
 * `openParts({ indexes, fetchPart })` returns `listenToEach(show)`, `listenToAll(show)`, `reload(index)` and
 * `close()`.
 */
function createParts({ adapter }) {
  const values = range(partCount);
  const screen = createScreen();
  const app = adapter.openParts({ indexes, fetchPart: (index) => setImmediate(values[index]) });
  const shown = () => screen.lists.get('all');
  return {
    ...{ app, values, screen, shown },
    loadAll() {
      app.listenToAll((all) => screen.showList('all', all));
      return screen.until(shown);
    },
  };
}

const measureEach = (job) =>
  measureTime(() => {
    const { app, values, screen } = createParts(job);
    return {
      run() {
        app.listenToEach(screen.showDetails);
        return screen.until(() => screen.details.size === partCount);
      },
      check() {
        values.forEach((value, index) => assert.equal(screen.details.get(index), value));
        app.close();
      },
    };
  }, job);

const measureAll = (job) =>
  measureTime(() => {
    const { app, values, shown, loadAll } = createParts(job);
    return {
      run: loadAll,
      check() {
        assert.deepEqual(shown(), values);
        app.close();
      },
    };
  }, job);

async function measureReload(job) {
  const { app, values, screen, shown, loadAll } = createParts(job);
  await loadAll();
  const result = await measureTime((step) => {
    const index = step % partCount;
    values[index] += partCount;
    return {
      run() {
        app.reload(index);
        return screen.until(() => shown()[index] === values[index]);
      },
      check: () => assert.deepEqual(shown(), values),
    };
  }, job);
  app.close();
  return result;
}

export const futureWorkloads = [
  { name: 'futures-each', title: 'Load 5,000 providers, each with a listener', measure: measureEach },
  {
    name: 'futures-all',
    title: 'Load them for one provider that watches every `.future`',
    measure: measureAll,
  },
  { name: 'futures-reload', title: 'Reload one of those that it watches', measure: measureReload },
].map((workload) => ({ ...workload, suite: 'futures' }));

// What runs in the browser. `library` is one of the two adapters.
import { open } from 'library';
import { createCatalogue, range } from '../harness/catalogue.js';

const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
const changeOf = (round, size) => ({ id: ((round * 7919) % size) + 1, likes: 1000 + round });
let app;

/** An error that a library only reports fails the run. */
function rethrow(error) {
  queueMicrotask(() => {
    throw error;
  });
}

/** Saves, between two marks that the trace is read by. */
async function save(name) {
  console.timeStamp(`start ${name}`);
  await app.save();
  console.timeStamp(`end ${name}`);
  await pause();
}

window.steps = {
  /** Starts on an empty storage, and loads every page. Its save must follow in this task, before a timer's does. */
  async fill({ size, pageSize }) {
    const catalogue = createCatalogue(size, 1);
    app = open((index) => range(pageSize, (row) => catalogue.book(index * pageSize + row + 1)), rethrow);
    await app.restored;
    for (let index = 0; index < size / pageSize; index++) app.show(index);
    await new Promise((resolve) => setTimeout(resolve));
    await save('all');
  },

  async change({ size, pageSize, rounds }) {
    for (let round = 0; round < rounds; round++) {
      const { id, likes } = changeOf(round, size);
      app.change(Math.floor((id - 1) / pageSize), id, { likes });
      await save('one');
    }
    app.stop();
  },

  /** In a new page, offline: the time until the first page's rows are there. Then checks what was saved. */
  async restore({ size, pageSize, rounds }) {
    const start = performance.now();
    app = open(() => new Promise(() => {}), rethrow);
    await app.restored;
    const rows = app.show(0);
    const time = performance.now() - start;
    const { id, likes } = changeOf(rounds - 1, size);
    const changed = app.show(Math.floor((id - 1) / pageSize))?.find((row) => row.id === id);
    const expected = { ...createCatalogue(size, 1).book(id), likes };
    app.stop();
    if (rows?.length !== pageSize || JSON.stringify(changed) !== JSON.stringify(expected))
      throw new Error(`Book ${id} was restored as ${JSON.stringify(changed)}.`);
    return time;
  },
};

import assert from 'node:assert/strict';
import { measureTime } from '../harness/measure.js';
import { layouts } from '../harness/scene.js';
import { createScreen } from '../harness/screen.js';
import { addLike } from './updates.js';

function memoryStorage() {
  const items = new Map();
  return {
    getItem: (key) => items.get(key),
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
    characters: () => [...items.values()].reduce((total, value) => total + value.length, 0),
  };
}

const sizeNote = (characters) => `${(characters / 1e6).toFixed(2)} M characters`;

/** A later visit whose server never answers, so all that it shows came from `start`. */
function planVisit({ adapter }, scene, start) {
  const { listCount, placeOf } = scene.layout;
  const screen = createScreen();
  const app = adapter.createApp({ list: () => new Promise(() => {}) });
  return {
    async run() {
      await start(app);
      app.listen({ screen, listCount, detailIds: [] });
      await screen.until(() => screen.lists.size === listCount);
    },
    check() {
      for (const [list, rows] of scene.screen.lists) assert.equal(screen.lists.get(list).length, rows.length);
      for (const id of scene.targets) {
        const [list, row] = placeOf(id);
        assert.deepEqual(screen.lists.get(list)[row], scene.rowOf(id));
      }
      app.close();
    },
  };
}

async function visit(job, scene, start) {
  const { run, check } = planVisit(job, scene, start);
  await run();
  check();
}

/** Each save follows a change, so that it has something new to write. */
function likeOne(scene, step) {
  const id = scene.targetAt(step);
  scene.app.setLikes(id, addLike(scene, id));
}

async function measureSave(job, scene) {
  const storage = memoryStorage();
  const saver = scene.app.persist(storage);
  await saver.restored;
  let writes = 0;
  const { setItem } = storage;
  storage.setItem = (key, value) => {
    writes++;
    setItem(key, value);
  };
  const result = await measureTime((step) => {
    writes = 0;
    likeOne(scene, step);
    return { run: () => saver.flush(), check: () => assert.ok(writes > 0, 'Nothing was saved.') };
  }, job);
  saver.stop();
  await visit(job, scene, (app) => app.persist(storage).restored);
  return { ...result, note: sizeNote(storage.characters()) };
}

async function measureRestore(job, scene) {
  const storage = memoryStorage();
  const saver = scene.app.persist(storage);
  await saver.restored;
  likeOne(scene, 0);
  await saver.flush();
  saver.stop();
  // Every visit must find the same snapshot, whatever the one before it saved.
  const readOnly = { getItem: storage.getItem, setItem() {}, removeItem() {} };
  return measureTime(() => planVisit(job, scene, (app) => app.persist(readOnly).restored), job);
}

async function measureDehydrate(job, scene) {
  let snapshot;
  const result = await measureTime((step) => {
    const previous = snapshot;
    likeOne(scene, step);
    return {
      run: () => void (snapshot = scene.app.dehydrate()),
      check: () => assert.ok(snapshot !== previous, 'The snapshot lacks the latest change.'),
    };
  }, job);
  await visit(job, scene, (app) => app.hydrate(snapshot));
  return { ...result, note: sizeNote(snapshot.length) };
}

function measureHydrate(job, scene) {
  const snapshot = scene.app.dehydrate();
  return measureTime(() => planVisit(job, scene, (app) => app.hydrate(snapshot)), job);
}

const common = { suite: 'snapshots', layout: layouts.pages, only: ['headwaters'] };

export const snapshotWorkloads = [
  { ...common, name: 'save', title: '`persist` to one text: save after a change', measure: measureSave },
  {
    ...common,
    name: 'restore',
    title: '`persist` from one text: restore, until every page shows',
    measure: measureRestore,
  },
  { ...common, name: 'dehydrate', title: '`dehydrate`', measure: measureDehydrate },
  { ...common, name: 'hydrate', title: '`hydrate`, until every page shows', measure: measureHydrate },
];

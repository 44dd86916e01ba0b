import assert from 'node:assert/strict';
import { measureHeap, measureTime } from '../harness/measure.js';
import { createScene, layouts, loadScene } from '../harness/scene.js';
import { addLike } from './updates.js';

export const reload = {
  name: 'reload',
  title: 'Reload a page with equal content',
  suite: 'books',
  layout: layouts.pages,
  async measure(job, scene) {
    const { app, layout, screen, server } = scene;

    // A reload that ignored its response would pass every check below, so one must first show a change.
    const changed = scene.targetAt(0);
    const [changedList] = layout.placeOf(changed);
    const likes = addLike(scene, changed);
    scene.prepareList(changedList);
    await app.reloadList(changedList);
    assert.equal(scene.rowOf(changed).likes, likes, 'The reload did not reach its listener.');
    // Not every peer passes a page's news on to the detail, so a write brings the two together again.
    await app.setLikes(changed, addLike(scene, changed));

    let isSameArray = true;
    const result = await measureTime((step) => {
      const id = scene.targetAt(step);
      const [list] = layout.placeOf(id);
      const before = screen.lists.get(list);
      scene.prepareList(list);
      return {
        run: () => app.reloadList(list),
        check() {
          assert.equal(server.unrequested(), 0, 'The reload made no request.');
          assert.equal(screen.lists.get(list).length, before.length);
          scene.checkBook(id);
          isSameArray &&= screen.lists.get(list) === before;
        },
      };
    }, job);
    return { ...result, note: isSameArray ? 'same array' : 'new array' };
  },
};

const load = {
  name: 'load',
  title: 'Load everything',
  suite: 'books',
  loads: layouts.pages,
  measure: (job) =>
    measureTime(() => {
      const scene = createScene(layouts.pages, job);
      return {
        run: scene.load,
        check() {
          scene.checkAll();
          scene.app.close();
        },
      };
    }, job),
};

const heap = {
  name: 'heap',
  title: 'Heap after loading',
  suite: 'books',
  unit: 'bytes',
  loads: layouts.pages,
  measure: (job) =>
    measureHeap(async (size) => {
      const scene = await loadScene(layouts.pages, { ...job, size });
      // Through the scene, so that what the listeners hold is counted for every library.
      return { close: () => scene.app.close() };
    }, job.size),
};

export const loadingWorkloads = [heap, load];

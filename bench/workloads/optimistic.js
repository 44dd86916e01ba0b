import assert from 'node:assert/strict';
import { measureTime, median } from '../harness/measure.js';
import { layouts } from '../harness/scene.js';
import { parsed } from '../harness/server.js';
import { addLike, measureLikes } from './updates.js';

/** A like whose reply is held back until its guess is on screen. */
function planLike(scene, id) {
  const { app, screen, rowOf } = scene;
  const guess = addLike(scene, id);
  // Somebody else likes it meanwhile, so the confirmation can be told from the guess.
  const confirmed = addLike(scene, id);
  const saved = parsed(scene.shape(scene.catalogue.book(id)));
  const hasDetails = screen.details.has(id);
  const shows = (likes) =>
    rowOf(id).likes === likes && (!hasDetails || screen.details.get(id).likes === likes);

  let answer;
  let ended;
  const reply = new Promise((resolve) => (answer = resolve));
  return {
    start() {
      ended = app.likeOptimistically(id, guess, () => reply);
      return screen.until(() => shows(guess));
    },
    async confirm() {
      answer(saved);
      await ended;
      await screen.until(() => shows(confirmed));
    },
  };
}

export const optimistic = {
  name: 'optimistic',
  title: 'An optimistic like, from start to confirmation',
  suite: 'books',
  layout: layouts.pages,
  measure: (job, scene) =>
    measureTime((step) => {
      const id = scene.targetAt(step);
      const like = planLike(scene, id);
      return {
        async run() {
          await like.start();
          await like.confirm();
        },
        check: () => scene.checkBook(id),
      };
    }, job),
};

const pendingCount = 100;
const rounds = 3;

export const pendingRuns = {
  name: 'pending-runs',
  title: `Change one field with ${pendingCount} unrelated runs pending`,
  suite: 'books',
  layout: layouts.pages,
  only: ['headwaters'],
  async measure(job, scene) {
    const unrelated = [];
    for (let id = 1; unrelated.length < pendingCount; id++) {
      if (!scene.targets.includes(id)) unrelated.push(id);
    }

    // The two cases take turns, so that a drift of the machine reaches both.
    const round = { ...job, seconds: job.seconds / rounds };
    const idle = [];
    const busy = [];
    for (let count = 0; count < rounds; count++) {
      idle.push((await measureLikes(round, scene)).value);
      const likes = unrelated.map((id) => planLike(scene, id));
      for (const like of likes) await like.start();
      busy.push((await measureLikes(round, scene)).value);
      for (const id of unrelated) {
        assert.equal(scene.rowOf(id).likes, scene.catalogue.book(id).likes - 1, 'A pending guess was lost.');
      }
      for (const like of likes) await like.confirm();
      unrelated.forEach(scene.checkBook);
    }
    return { value: median(busy), note: `${(median(busy) / median(idle)).toFixed(2)}× the time with none` };
  },
};

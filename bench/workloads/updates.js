import assert from 'node:assert/strict';
import { measureTime } from '../harness/measure.js';
import { layouts } from '../harness/scene.js';

/** Gives a book one more like on the server, and returns the new count. */
export function addLike({ catalogue }, id) {
  const likes = catalogue.book(id).likes + 1;
  catalogue.edit(id, { likes });
  return likes;
}

export function measureLikes(job, scene) {
  return measureTime((step) => {
    const id = scene.targetAt(step);
    const likes = addLike(scene, id);
    const [list] = scene.layout.placeOf(id);
    const before = scene.screen.lists.get(list);
    return {
      run: () => scene.app.setLikes(id, likes),
      check() {
        scene.checkBook(id);
        assert.ok(scene.screen.lists.get(list) !== before, 'A render would miss a change made in place.');
      },
    };
  }, job);
}

export const field = {
  name: 'field',
  title: 'Change one field',
  suite: 'books',
  layout: layouts.pages,
  measure: measureLikes,
};

export const longList = {
  name: 'long-list',
  title: 'Change one row of a list of all books',
  suite: 'books',
  layout: layouts.longList,
  measure: measureLikes,
};

export const rename = {
  name: 'rename',
  title: 'Rename an author shown on ten pages',
  suite: 'books',
  layout: layouts.pages,
  measure: (job, { catalogue, app, targetAt, checkBook }) =>
    measureTime((step) => {
      const authorId = catalogue.book(targetAt(step)).author.id;
      const name = `Author ${step}`;
      catalogue.rename(authorId, name);
      return {
        run: () => app.renameAuthor(authorId, name),
        check: () => catalogue.booksOf(authorId).forEach(checkBook),
      };
    }, job),
};

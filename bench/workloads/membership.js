import assert from 'node:assert/strict';
import { libraryCount } from '../harness/catalogue.js';
import { measureTime } from '../harness/measure.js';
import { assertShows, layouts } from '../harness/scene.js';
import { measureLikes } from './updates.js';

// The other peers have no list that follows a rule: the app would move the rows itself, as the floor does.
const common = { suite: 'books', only: ['headwaters', 'floor', 'tanstack-db'] };

function measureMoves(job, { app, catalogue, screen, targetAt }) {
  const copiesIn = (library, id) => screen.lists.get(library).filter((book) => book.id === id);
  return measureTime((step) => {
    const id = targetAt(step);
    const from = catalogue.book(id).libraryId;
    const to = (from + 1) % libraryCount;
    catalogue.edit(id, { libraryId: to });
    return {
      run: () => app.moveBook(id, to),
      check() {
        assert.equal(copiesIn(from, id).length, 0, 'The book did not leave its old list.');
        assert.equal(copiesIn(to, id).length, 1, 'The book is not in its new list once.');
        assertShows(copiesIn(to, id)[0], catalogue.book(id));
      },
    };
  }, job);
}

// Moves come last, because they take the rows from the places where the scene looks for them.
const workloadsFor = (name, lists, layout) => [
  { ...common, layout, name: `${name}-field`, title: `${lists}: change one field`, measure: measureLikes },
  { ...common, layout, name: `${name}-move`, title: `${lists}: move a book`, measure: measureMoves },
];

// The others have one fastest way, which is measured beside both forms.
export const membershipWorkloads = [
  ...workloadsFor('where', '1,000 `where({ libraryId })` lists', layouts.libraries),
  ...workloadsFor('where-function', '1,000 `where(function)` lists', layouts.librariesByFunction),
];

// Its controller, reducer and network manager, wired as its Redux guide does, without React. A change is a
// `setResponse` with only the changed field, which makes no request. The store has no subscription for one
// entity: each hook calls the memoised `getResponse` when the state changes, and so does each view here,
// once for all the actions of a microtask, as React would batch them.
import { Controller, NetworkManager, applyManager, createReducer, initialState } from '@data-client/core';
import { Endpoint, Entity } from '@data-client/endpoint';

class Identified extends Entity {
  pk() {
    return `${this.id}`;
  }
}
class Author extends Identified {
  static key = 'Author';
}
class Book extends Identified {
  static key = 'Book';
  static schema = { author: Author };
}

const bookChange = new Endpoint(() => {}, { key: () => 'book change', schema: Book, sideEffect: true });
const authorChange = new Endpoint(() => {}, { key: () => 'author change', schema: Author, sideEffect: true });

function createStore(render) {
  const controller = new Controller();
  const reducer = createReducer(controller);
  let state = initialState;
  let rendered;

  function commit(action) {
    state = reducer(state, action);
    return (rendered ??= Promise.resolve().then(() => {
      rendered = undefined;
      render(state.optimistic.reduce(reducer, state));
    }));
  }

  const [middleware] = applyManager([new NetworkManager()], controller);
  const dispatch = middleware({ dispatch: (action) => dispatch(action), getState: () => state })(commit);
  return controller;
}

export function open({ server, screen, listCount, detailIds }) {
  const list = new Endpoint(server.list, { key: (index) => `list ${index}`, schema: { items: [Book] } });
  const details = new Endpoint(server.details, { key: (id) => `details ${id}`, schema: Book });
  const like = new Endpoint((_id, _likes, send) => send(), {
    key: (id) => `like ${id}`,
    schema: Book,
    sideEffect: true,
    getOptimisticResponse: (_snapshot, id, likes) => ({ id, likes }),
  });

  const controller = createStore((state) => {
    for (let index = 0; index < listCount; index++) {
      const { items } = controller.getResponse(list, index, state).data;
      if (items !== screen.lists.get(index)) screen.showList(index, items);
    }
    for (const id of detailIds) {
      const book = controller.getResponse(details, id, state).data;
      if (book?.summary && book !== screen.details.get(id)) screen.showDetails(id, book);
    }
  });
  for (let index = 0; index < listCount; index++) controller.fetch(list, index);
  for (const id of detailIds) controller.fetch(details, id);

  return {
    setLikes: (id, likes) => controller.setResponse(bookChange, { id, likes }),
    renameAuthor: (id, name) => controller.setResponse(authorChange, { id, name }),
    reloadList: (index) => controller.fetch(list, index),
    likeOptimistically: (id, likes, send) => controller.fetch(like, id, likes, send),
    // It holds no timer or outside listener, so dropping it is enough.
    close() {},
  };
}

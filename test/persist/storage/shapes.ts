// The shapes of real APIs, each with writes that change what it shows.
import { group, oneOf, type Container } from 'headwaters';

export const users = group<any>('users');
export const tags = group<any>('tags');
export const ads = group<any>('ads');
export const posts = group<any>('posts', {
  relations: {
    by: users,
    editor: users.orNull(),
    tags,
    tagIds: tags,
    parentId: (): any => posts,
    crew: users.local('role'),
    byName: users.asRecord(),
    target: oneOf({ user: users, ad: ads }, 'kind'),
  },
});
export const groups = [users, tags, ads, posts];
export const feed = oneOf({ post: posts, ad: ads }, 'kind');

const ann = { id: 1, kind: 'user', name: 'Ann' };
const bo = { id: 2, kind: 'user', name: 'Bo' };
const post = { id: 1, kind: 'post', text: 'Hello' };
const ad = { id: 1, kind: 'ad', text: 'Buy' };
const poll = { id: 1, kind: 'poll', text: 'Which?' };

type Write = (container: Container) => unknown;

export interface Shape {
  binding: any;
  sent: unknown;
  /** By name: a write, and what shows after it. */
  writes: Record<string, [Write, unknown]>;
}

const rename: Write = (container) => users.update(container, 1, { name: 'Anna' });
const remove: Write = (container) => users.remove(container, 1);
const replace: Write = (container) => users.put(container, { ...ann, id: 9 }, { replaces: 1 });
const anna = { ...ann, name: 'Anna' };

export const shapes: Record<string, Shape> = {
  'a mixed list': {
    binding: feed,
    sent: [post, ad, poll, null],
    writes: {
      'an update': [(c) => ads.update(c, 1, { text: 'Sale' }), [post, { ...ad, text: 'Sale' }, poll, null]],
      'a removal': [(c) => posts.remove(c, 1), [ad, poll, null]],
      'a replaced id': [
        (c) => ads.put(c, { ...ad, id: 9 }, { replaces: 1 }),
        [post, { ...ad, id: 9 }, poll, null],
      ],
    },
  },
  'a mixed list with `where`': {
    binding: feed.where(({ text }) => text !== 'Hidden'),
    sent: [post, ad],
    writes: {
      'a row that leaves': [(c) => ads.update(c, 1, { text: 'Hidden' }), [post]],
      'a post that joins': [(c) => posts.put(c, { ...post, id: 2 }), [{ ...post, id: 2 }, post, ad]],
      'an ad that joins': [(c) => ads.put(c, { ...ad, id: 2 }), [{ ...ad, id: 2 }, post, ad]],
    },
  },
  'a mixed relation': {
    binding: posts,
    sent: [ann, ad, poll].map((target, id) => ({ id, target })),
    writes: {
      'an update': [rename, [anna, ad, poll].map((target, id) => ({ id, target }))],
      'another kind': [
        (c) => posts.update(c, 0, { target: ad }),
        [ad, ad, poll].map((target, id) => ({ id, target })),
      ],
    },
  },
  'bare ids': {
    binding: posts,
    sent: [{ id: 1, by: '1', tagIds: [1, 2] }],
    writes: {
      'a removal': [(c) => tags.remove(c, 1), [{ id: 1, by: '1', tagIds: [2] }]],
      'a replaced id': [(c) => tags.put(c, { id: 9 }, { replaces: 2 }), [{ id: 1, by: '1', tagIds: [1, 9] }]],
      'an expansion': [(c) => posts.put(c, { id: 1, by: ann }), [{ id: 1, by: ann, tagIds: [1, 2] }]],
    },
  },
  'a bare id of a saved entity': {
    binding: posts,
    sent: [{ id: 'draft' }, { id: 2, parentId: 'draft', by: ann }],
    writes: {
      'a replaced id': [
        (c) => posts.put(c, { id: 1 }, { replaces: 'draft' }),
        [{ id: 1 }, { id: 2, parentId: 1, by: ann }],
      ],
      'a bare id in place of an object': [
        (c) => posts.put(c, { id: 2, by: 1, text: 'New' }),
        [{ id: 'draft' }, { id: 2, parentId: 'draft', by: ann, text: 'New' }],
      ],
    },
  },
  'null ids and null rows': {
    binding: posts,
    sent: [{ id: null, by: ann, tags: [{ id: 1 }] }, null, { id: 2, by: { id: null, name: 'Guest' } }],
    writes: {
      'an update': [
        rename,
        [{ id: null, by: anna, tags: [{ id: 1 }] }, null, { id: 2, by: { id: null, name: 'Guest' } }],
      ],
      removals: [
        (c) => (remove(c), tags.remove(c, 1)),
        [{ id: null, by: ann, tags: [] }, null, { id: 2, by: { id: null, name: 'Guest' } }],
      ],
    },
  },
  'rows that wrap one entity': {
    binding: users.at('by'),
    sent: [{ at: 1, by: ann }, { at: 2, by: ann }, { at: 3, by: null }, null],
    writes: {
      'an update': [rename, [{ at: 1, by: anna }, { at: 2, by: anna }, { at: 3, by: null }, null]],
      'a removal': [remove, [{ at: 3, by: null }, null]],
    },
  },
  'a relation with `orNull`': {
    binding: posts,
    sent: [{ id: 1, by: ann, editor: ann }],
    writes: {
      'a removal': [remove, [{ id: 1, by: ann, editor: null }]],
      'a replaced id': [replace, [{ id: 1, by: { ...ann, id: 9 }, editor: { ...ann, id: 9 } }]],
    },
  },
  'an `orNull` in an object without an id': {
    binding: posts,
    sent: [{ id: null, editor: ann }],
    writes: { 'a removal': [remove, [{ id: null, editor: null }]] },
  },
  '`local` and `asRecord` in relations': {
    binding: posts,
    sent: [{ id: 1, crew: [{ ...ann, role: 'lead' }], byName: { ann, bo } }],
    writes: {
      'an update': [rename, [{ id: 1, crew: [{ ...anna, role: 'lead' }], byName: { ann: anna, bo } }]],
      'a removal': [remove, [{ id: 1, crew: [], byName: { bo } }]],
    },
  },
  'a list with `whole`': {
    binding: posts.whole(),
    sent: [{ id: 1, text: 'Hello', note: 'Old', by: ann }],
    writes: {
      'a whole put': [(c) => posts.put(c, { id: 1, text: 'Hi' }, { whole: true }), [{ id: 1, text: 'Hi' }]],
    },
  },
};

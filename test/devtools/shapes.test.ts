// @vitest-environment happy-dom
import { asyncProvider, group, mutation, oneOf, paginatedProvider } from 'headwaters';
import { describe, expect, test } from 'vitest';
import { deferred } from '../support/deferred.js';
import { inspect, setUp, settle } from './support.js';

setUp();

type Post = { kind: 'post'; id: number; text: string };
type Ad = { kind: 'ad'; id: number; brand: string };
const posts = group<Post>('posts');
const ads = group<Ad>('ads');
const postOrAd = oneOf({ post: posts, ad: ads }, 'kind');
const post: Post = { kind: 'post', id: 1, text: 'Hi' };
const ad: Ad = { kind: 'ad', id: 1, brand: 'Acme' };
const poll = { kind: 'poll', id: 1 } as never;
const ignore = () => {};

const feeds = {
  bare: asyncProvider(async () => [post, ad, poll], { name: 'feed', group: postOrAd }),
  'under a path': asyncProvider(async () => ({ items: [post, ad, poll] }), {
    name: 'feed',
    group: postOrAd.at('items'),
  }),
  'with a rule': asyncProvider(async () => [post, ad, poll], {
    name: 'feed',
    group: postOrAd.where(({ id }) => id > 0),
  }),
  paginated: paginatedProvider(async () => ({ items: [post, ad, poll] }), {
    name: 'feed',
    initialCursor: 0,
    group: postOrAd,
  }),
};

describe.for(Object.entries(feeds))('a mixed list, %s', ([, feed]) => {
  async function openFeed() {
    const inspector = inspect();
    inspector.container.listen<unknown>(feed, ignore);
    await settle();
    return inspector;
  }

  test('is drawn from each of its groups, and shows a row of an unknown kind', async () => {
    const { boxes, all, choose, facts } = await openFeed();
    expect(boxes().sort()).toEqual([
      'ads: group · 1 provider',
      'feed: data · 1 listener',
      'posts: group · 1 provider',
    ]);
    expect(all('.edge[data-kind=binding]')).toHaveLength(2);
    choose('feed');
    expect(facts().Groups).toBe('posts, ads');
    expect(facts().Value).toContain('brand: "Acme"}, {kind: "poll", id: 1}]');
  });

  test('has equal ids apart', async () => {
    const { open, choose, rows } = await openFeed();
    open('Entities');
    choose('posts');
    expect(rows()).toEqual([['1', '{kind: "post", id: 1, text: "Hi"}', 'feed']]);
    choose('ads');
    expect(rows()).toEqual([['1', '{kind: "ad", id: 1, brand: "Acme"}', 'feed']]);
  });

  test('has each change logged under its own group', async () => {
    const { container, open, rows } = await openFeed();
    ads.update(container, 1, { brand: 'Apex' });
    posts.update(container, 1, { text: 'Bye' });
    open('Log');
    expect(rows().map(([, subject, why]) => `${subject}: ${why}`)).toEqual([
      'update feed: posts 1 written',
      'write posts 1: written',
      'update feed: ads 1 written',
      'write ads 1: written',
      'update feed: its load ended',
      'load ads 1: loaded by feed',
      'load posts 1: loaded by feed',
      'add feed: first used',
    ]);
  });
});

describe('a mixed relation', () => {
  const pins = group<{ id: number; target: Post | Ad | null }>('pins', { relations: { target: postOrAd } });
  const board = asyncProvider(async () => [{ id: 5, target: ad }], { name: 'board', group: pins });

  test('holds its entity, whose change the log traces to the provider', async () => {
    const { container, open, choose, rows } = inspect();
    container.listen(board, ignore);
    await settle();
    ads.update(container, 1, { brand: 'Apex' });
    open('Entities');
    choose('ads');
    expect(rows()).toEqual([['1', '{kind: "ad", id: 1, brand: "Apex"}', 'pins 5']]);
    open('Log');
    expect(rows()[0]!.slice(1, 3)).toEqual(['update board', 'pins 5 written']);
  });

  test.for([
    [post, 'target: ads 1 → posts 1'],
    [poll, 'target: ads 1 → {kind: "poll", id: 1}'],
    [null, 'target: ads 1 → null'],
  ] as const)('shows that an optimistic change points it at %j', async ([target, expected]) => {
    const { container, open, rows } = inspect();
    container.listen(board, ignore);
    await settle();
    void mutation({ name: 'repin' })
      .run(container, (tx) => {
        pins.update(tx.optimistic, 5, { target });
        return deferred().promise;
      })
      .catch(ignore);
    open('Optimistic');
    expect(rows()).toContainEqual(['pins 5', expected, 'repin']);
  });
});

describe('what is no entity', () => {
  type Person = { id: number | null; name: string };
  type Task = { id: number | null; owner: Person | number };
  const people = group<Person>('people');
  const tasks = group<Task>('tasks', { relations: { owner: people } });

  async function openTasks(sent: Task[]) {
    const inspector = inspect();
    inspector.container.listen(
      asyncProvider(async () => sent, { name: 'list', group: tasks }),
      ignore,
    );
    await settle();
    return inspector;
  }

  test('a bare id shows as sent, and is not counted among its group', async () => {
    const { open, rows, all } = await openTasks([{ id: 1, owner: 3 }]);
    open('Entities');
    expect(rows()).toEqual([['1', '{id: 1, owner: 3}', 'list']]);
    expect(all('[role=option]').map((each) => each.textContent)).toEqual(['tasks 1', 'people 0']);
  });

  test('an object with a null id shows in its place alone, and its relations are held', async () => {
    const { open, choose, rows, facts } = await openTasks([
      { id: 1, owner: { id: null, name: 'Guest' } },
      { id: null, owner: { id: 3, name: 'Ann' } },
    ]);
    choose('list');
    expect(facts().Value).toBe(
      '[{id: 1, owner: {id: null, name: "Guest"}}, {id: null, owner: {id: 3, name: "Ann"}}]',
    );
    open('Entities');
    choose('tasks');
    expect(rows()).toEqual([['1', '{id: 1, owner: {id: null, name: "Guest"}}', 'list']]);
    choose('people');
    expect(rows()).toEqual([['3', '{id: 3, name: "Ann"}', 'list']]);
  });
});

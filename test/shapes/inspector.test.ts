// @vitest-environment happy-dom
import { asyncProvider, group, oneOf } from 'headwaters';
import { expect, it } from 'vitest';
import { inspect, newContainer, setUp, settle } from '../devtools/support.js';

setUp();

it('shows the entities of a mixed list under their groups, and none for a bare id or a null id', async () => {
  const users = group<any>('users');
  const cards = oneOf(
    { post: group<any>('posts', { relations: { by: users } }), ad: group<any>('ads') },
    'type',
  );
  const rows = [
    { type: 'post', id: 1, by: 7 },
    { type: 'ad', id: 1 },
    { type: 'ad', id: null },
    { type: 'poll', id: 1 },
  ];
  const container = newContainer();
  container.listen(
    asyncProvider(() => rows, { name: 'feed', group: cards }),
    () => {},
  );
  const panel = inspect(container);
  await settle();
  expect(panel.boxes()).toEqual([
    'posts: group · 1 provider',
    'ads: group · 1 provider',
    'feed: data · 1 listener',
  ]);

  panel.open('Entities');
  const shown = (name: string) => (panel.choose(name), panel.rows());
  expect(shown('posts')).toEqual([expect.arrayContaining(['1', expect.stringContaining('post'), 'feed'])]);
  expect(shown('ads')).toEqual([expect.arrayContaining(['1', expect.stringContaining('ad'), 'feed'])]);
  expect(shown('users')).toEqual([]);
});

// @vitest-environment happy-dom
import {
  asyncProvider,
  createContainer,
  group,
  oneOf,
  paginatedProvider,
  preload,
  syncState,
  mutation,
  type Container,
} from 'headwaters';
import { StreamingScope } from 'headwaters/next';
import { dehydrate } from 'headwaters/persist';
import { ProviderScope, useContainer, useSuspenseWatch, useWatch } from 'headwaters/react';
import { Hydrate } from 'headwaters/react/ssr';
import { Suspense } from 'react';
import { afterEach, expect, test } from 'vitest';
import { perform } from '../react/support.js';
import { Late, hydratePage, renderPage, runScripts, setUpPages } from './page.js';

setUpPages();
afterEach(() => void Reflect.deleteProperty(self, '__headwaters'));

type User = { id: number; name: string };
type Post = { type: 'post'; id: number; folder: string; author: User | number; editor: User | null };
type Ad = { type: 'ad'; id: number; sponsor: string };

const ann = { id: 1, name: 'Ann' };
const bo = { id: 2, name: 'Bo' };
const first: Post = { type: 'post', id: 1, folder: 'a', author: ann, editor: bo };
const second: Post = { type: 'post', id: 2, folder: 'a', author: 1, editor: null };
const ad: Ad = { type: 'ad', id: 1, sponsor: 'Acme' };
const visits = [{ at: 'Mon', by: ann }, null, { at: 'Tue', by: ann }];

test.each(['Hydrate', 'StreamingScope'])(
  '%s carries unions, references and rows with holes, and they are live',
  async (way) => {
    const users = group<User>('users');
    const posts = group<Post>('posts', { relations: { author: users, editor: users.orNull() } });
    const cards = oneOf({ post: posts, ad: group<Ad>('ads') }, 'type');
    const requests: string[] = [];
    const answer =
      <T,>(name: string, value: T) =>
      async () => (requests.push(name), value);
    const feed = asyncProvider(answer('feed', [first, ad]), { name: 'feed', group: cards });
    const folder = asyncProvider(answer('folder', [second]), {
      name: 'folder',
      group: posts.where({ folder: 'a' }, { insert: false }).whole(),
    });
    const log = paginatedProvider(answer('log', { items: visits }), {
      name: 'log',
      initialCursor: 0,
      group: users.at('by'),
      rowKey: (visit) => visit.at,
    });

    let container!: Container;
    const Reach = () => ((container = useContainer()), null);
    const All = () => {
      const shown = [useSuspenseWatch(feed), useSuspenseWatch(folder), useSuspenseWatch(log).items];
      return <p>{JSON.stringify([...shown, useWatch(syncState(users, 1))])}</p>;
    };
    const parts = (
      <>
        <Reach />
        <Suspense fallback="…">
          <All />
        </Suspense>
        <Late name="late">
          <All />
        </Late>
      </>
    );
    let tree = <StreamingScope>{parts}</StreamingScope>;
    if (way === 'Hydrate') {
      const server = createContainer();
      await Promise.all([preload(server, feed), preload(server, folder), preload(server, log)]);
      const snapshot = dehydrate(server, { only: [feed, folder, log] });
      server.dispose();
      tree = (
        <ProviderScope>
          <Hydrate snapshot={snapshot}>{parts}</Hydrate>
        </ProviderScope>
      );
    }
    const { html, inserted, errors } = await renderPage(tree, ['late']);
    runScripts(inserted);
    const page = await hydratePage(html, tree, ['late']);
    const shown = () => page.texts().map((text) => JSON.parse(text!));
    const served = [[first, ad], [second], visits, 'confirmed'];
    expect([errors, shown()]).toEqual([[], [served, served]]);

    await perform(() => {
      users.remove(container, 2);
      posts.update(container, 2, { folder: 'b' });
      mutation()
        .run(container, (tx) => (users.update(tx.optimistic, 1, { name: 'Anne' }), new Promise(() => {})))
        .catch(() => {});
    });
    await page.reach('late');
    const by = { id: 1, name: 'Anne' };
    const written = [
      [{ ...first, author: by, editor: null }, ad],
      [],
      visits.map((visit) => visit && { ...visit, by }),
      'pending',
    ];
    expect([shown(), page.keptHtml(), requests]).toEqual([
      [written, written],
      true,
      ['feed', 'folder', 'log'],
    ]);
  },
);

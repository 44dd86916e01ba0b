import { group, oneOf, type Group } from 'headwaters';
import { byKind, type Json, type Model } from '../model.js';

// A thing's full name, such as t1_abc, begins with its kind.
const kindOf = (thing: Json): string | undefined => thing.name?.split('_')[0];
const posts = group<Json>('posts', { id: 'name' });
const comments: Group<Json> = group<Json>('comments', {
  id: 'name',
  relations: { link_id: posts, parent_id: () => things, 'replies.data.children.data': () => things },
});
const things = oneOf({ t3: posts, t1: comments }, kindOf);

export const reddit: Model[] = [
  {
    file: 'reddit-thread.json',
    group: things.at('data.children.data'),
    identify: byKind({ t3: posts, t1: comments }, kindOf, 'name'),
    lists: [
      {
        name: 'things',
        rows: (listings) => listings.flatMap((listing: Json) => listing.data.children),
        group: things.at('data'),
      },
    ],
  },
];

// The types of groups, mutations and paginated lists. Compiled, never run.
import {
  asyncProvider,
  createContainer,
  group,
  mutation,
  paginatedProvider,
  provider,
  type AsyncProvider,
  type Binding,
  type ByIdOptions,
  type Group,
  type GroupBinding,
  type GroupOptions,
  type GroupUpdate,
  type Id,
  type Mutation,
  type MutationState,
  type Optimistic,
  type Override,
  type Page,
  type Pages,
  type PaginatedOptions,
  type Ref,
  type Transaction,
  type UpdateSource,
} from 'headwaters';
import type { Observable } from 'rxjs';
import { exactly } from './exactly.js';

interface Person {
  login: string;
}
interface Post {
  slug: string;
  tags: string[];
  editedAt: Date;
  credits: { editor: Person };
}
interface FullPost extends Post {
  body: string;
}
declare const post: Post;
declare const fullPost: FullPost;
declare function fetchPosts(cursor: string | null): Promise<Page<Post, string>>;

const container = createContainer();
const people = group<Person>('people', { id: 'login' });
const options: GroupOptions<Post> = {
  id: ({ slug }) => slug,
  relations: { 'credits.editor': people },
  version: ({ editedAt }) => editedAt,
  merge: { tags: (held, incoming) => [...held, ...incoming] },
};
const posts = group('posts', options);
exactly<Group<Post>>()(posts);
exactly<string | number | bigint>()(0 as Id);
// @ts-expect-error a person has no such field
group<Person>('people', { id: 'email' });
// @ts-expect-error a post has no such field
group<Post>('posts', { relations: { owner: people } });
// @ts-expect-error a merge gives the field's type
group<Post>('posts', { merge: { tags: () => 1 } });

// Bindings.
exactly<GroupBinding<Post, 'items'>>()(posts.at('items').local('rank'));
export const sorted: Binding<Post[]> = posts.where(({ tags }) => tags.length > 0, {
  insert: (a, b) => a.slug.localeCompare(b.slug),
});
provider(() => new Set([post]), { group: posts });
provider((): (Post | null)[][] => [], { group: posts });
provider(() => ({ bySlug: { first: post } }), { group: posts.at('bySlug').asRecord() });
// @ts-expect-error there is no such place
posts.where(() => true, { insert: 'middle' });
// @ts-expect-error the posts are the keys, so it needs asKeys
asyncProvider(() => new Map<Post, number>(), { group: posts });

// Reads and writes.
const byIdOptions: ByIdOptions<Post> = { staleTime: 1 };
exactly<AsyncProvider<Post>>()(
  posts.byId(async (_, _slug: string) => (post.slug ? post : null), byIdOptions)('a'),
);
const batched = posts.byIdBatched(async (_, slugs: string[]) => slugs.map(() => fullPost), {
  complete: (held) => 'body' in held,
  maxBatchSize: 10,
});
exactly<AsyncProvider<FullPost>>()(batched('a'));
exactly<Post | undefined>()(container.read(posts.entity('a')));
exactly<readonly Post[]>()(container.read(posts.all));
exactly<Post | undefined>()(posts.get(container, 1n));
exactly<FullPost>()(posts.put(container, fullPost));
exactly<Post[]>()(posts.put(container, [post]));
exactly<Post | undefined>()(posts.update(container, 'a', (draft) => void draft.tags.push('new')));
exactly<string>()(posts.keyOf(container, post));
exactly<Override>()(posts.isolate());
exactly<Observable<readonly GroupUpdate<Post>[]>>()(posts.changes(container));
container.invalidate(posts);
// @ts-expect-error the ids are strings
batched(1);
// @ts-expect-error a held post has no body, so this needs `complete`
posts.byIdBatched(async (_, _slugs: string[]) => [fullPost]);
// @ts-expect-error `put` takes a whole entity
posts.put(container, { slug: 'a' });

declare const update: GroupUpdate<Post>;
exactly<UpdateSource>()(update.source);
exactly<'load' | 'write' | 'optimistic' | 'rollback' | 'cache' | 'tab'>()(update.source);
if (update.type === 'added') exactly<undefined>()(update.previous);
if (update.type === 'updated') exactly<Post[]>()([update.value, update.previous]);
if (update.type === 'removed') exactly<undefined>()(update.value);

// Mutations.
const saving = mutation<Post>();
exactly<Mutation<Post>>()(saving({ slug: 'a' }));
const saved = saving.run(container, async (tx) => {
  exactly<Transaction>()(tx);
  exactly<Optimistic>()(tx.optimistic);
  exactly<AbortSignal>()(tx.signal);
  posts.remove(tx.optimistic, 'a');
  // @ts-expect-error only writes are optimistic
  posts.get(tx.optimistic, 'a');
  return post;
});
exactly<Promise<Post>>()(saved);
const progress = container.read(saving);
exactly<MutationState<Post>>()(progress);
if (progress.status === 'success') exactly<Post>()(progress.value);
saving.reset(container);
// @ts-expect-error the effect must give a post
void saving.run(container, async () => 1);

// Paginated lists.
const paging = { group: posts, paging: 'cursor', maxPages: 3 } satisfies PaginatedOptions<Post>;
const feed = paginatedProvider((_, cursor: string | null) => fetchPosts(cursor), {
  ...paging,
  initialCursor: null,
});
exactly<Pages<Post> | undefined>()(container.read(feed).value);
const list = container.read(feed.notifier);
exactly<Promise<void>>()(list.loadPrevious());
list.insert(post, 'end');
list.remove('a');
// @ts-expect-error the rows change through `insert` and `remove`
list.state = container.read(feed);
// @ts-expect-error people are not posts
paginatedProvider((_, cursor: string) => fetchPosts(cursor), { initialCursor: '', group: people });
// @ts-expect-error the first cursor is missing
paginatedProvider((_, cursor: string) => fetchPosts(cursor), {});

// With both parameters annotated, the cursor's type is still wider than the first cursor's.
paginatedProvider((_: Ref, cursor: string | null) => fetchPosts(cursor), { initialCursor: null });

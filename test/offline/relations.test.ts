// Apps whose data is not one flat list: relations, mixed lists, pages and details, saved record by record.
import 'fake-indexeddb/auto';
import {
  asyncProvider,
  createContainer,
  group,
  oneOf,
  paginatedProvider,
  refetch,
  settled,
  syncState,
  type Binding,
  type Container,
  type Id,
  type Listenable,
} from 'headwaters';
import { outbox, queuedMutation, queuedWrites, tempId, type QueuedMutation } from 'headwaters/offline';
import { indexedDbStorage, persist, type KeyValueStorage } from 'headwaters/persist';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { httpError } from './support/notes-app.js';

function plainStorage(): KeyValueStorage {
  const stored = new Map<string, string>();
  return {
    getItem: async (key) => stored.get(key),
    setItem: async (key, text) => void stored.set(key, text),
    removeItem: async (key) => void stored.delete(key),
  };
}

describe.each([
  ['IndexedDB', () => indexedDbStorage(tempId())],
  ['a plain storage', plainStorage],
])('in %s', (_, makeStorage) => {
  /** Each page starts paused, and only the first can load. */
  function device(mutations: QueuedMutation<any, unknown>[]) {
    const storage = makeStorage();
    const errors: unknown[] = [];
    let last: { container: Container; flush(): Promise<void> } | undefined;
    let pages = 0;
    onTestFinished(() => {
      last?.container.dispose();
      expect(errors).toEqual([]);
    });
    return {
      load: <T>(value: T) =>
        pages > 1 ? Promise.reject(new TypeError('Failed to fetch')) : Promise.resolve(value),
      async open(...listened: Listenable<unknown>[]) {
        await last?.flush();
        last?.container.dispose();
        pages++;
        const container = createContainer({
          onError: (error) => errors.push(error),
          defaults: { retry: false },
        });
        last = { container, flush: persist(container, { storage }).flush };
        const box = outbox(container, { storage, mutations });
        box.pause();
        for (const each of listened) container.listen(each, () => {});
        await settled(container);
        return Object.assign(container, {
          async drain(left = 0) {
            box.resume();
            await vi.waitFor(
              () =>
                expect(
                  container.read(queuedWrites).filter(({ status }) => status === 'failed' || !left),
                ).toHaveLength(left),
              20_000,
            );
            await settled(container);
          },
        });
      },
    };
  }

  test.each(['an object', 'a bare id'])('a new row refers to a new entity by %s', async (form) => {
    const authors = group<any>('authors');
    const books = group<any>('books', { relations: { author: authors } });
    const sent: unknown[] = [];
    const addAuthor = queuedMutation('addAuthor', {
      optimistic: (tx, author: any) => void authors.put(tx.optimistic, author),
      send: async (tx, author) => authors.put(tx, { ...author, id: 7 }, { replaces: author.id }),
    });
    const addBook = queuedMutation('addBook', {
      optimistic: (tx, book: any) => void books.put(tx.optimistic, book),
      send: async (tx, book) => (
        sent.push(book.author),
        books.put(tx, { ...book, id: 2 }, { replaces: book.id })
      ),
    });
    const { open, load } = device([addAuthor, addBook]);
    const list = asyncProvider(() => load([{ id: 1, author: { id: 5, name: 'Old' } }]), {
      name: 'list',
      restorable: true,
      group: books.where(() => true, { insert: 'end' }),
    });
    let app = await open(list);
    const author = { id: tempId(), name: 'New' };
    const bookId = tempId();
    addAuthor.enqueue(app, author);
    await addBook.enqueue(app, { id: bookId, author: form === 'an object' ? author : author.id }).saved;
    const shown = app.read(list).value;
    expect(shown![1]).toEqual({ id: bookId, author: form === 'an object' ? author : author.id });

    app = await open(list);
    expect(app.read(list).value).toEqual(shown);
    await app.drain();
    const real = form === 'an object' ? { id: 7, name: 'New' } : 7;
    expect(sent).toEqual([real]);
    expect(app.read(list).value![1]).toEqual({ id: 2, author: real });
    app = await open(list);
    expect(app.read(list).value![1]).toEqual({ id: 2, author: real });
  });

  test.each(['objects', 'bare ids'])('a recipe adds a new entity to a relation of %s', async (form) => {
    const comments = group<any>('comments');
    const posts = group<any>('posts', { relations: { comments } });
    const itemOf = (comment: any) => (form === 'objects' ? comment : comment.id);
    const comment = queuedMutation('comment', {
      optimistic(tx, made: any) {
        comments.put(tx.optimistic, made);
        posts.update(tx.optimistic, 1, (post) => void post.comments.push(itemOf(made)));
      },
      send: async (tx, made) => comments.put(tx, { ...made, id: made.text }, { replaces: made.id }),
    });
    const { open, load } = device([comment]);
    const post = asyncProvider(() => load({ id: 1, comments: [itemOf({ id: 'a', text: 'a' })] }), {
      name: 'post',
      restorable: true,
      group: posts,
    });
    let app = await open(post);
    const made = [...'bc'].map((text) => ({ id: tempId(), text }));
    await Promise.all(made.map((each) => comment.enqueue(app, each).saved));
    app = await open(post);
    expect(app.read(post).value!.comments).toEqual([{ id: 'a', text: 'a' }, ...made].map(itemOf));
    await app.drain();
    const saved = [...'abc'].map((id) => itemOf({ id, text: id }));
    expect(app.read(post).value!.comments).toEqual(saved);
    app = await open(post);
    expect(app.read(post).value!.comments).toEqual(saved);
  });

  test('a mixed list keeps equal ids of two groups apart', async () => {
    const kinds = { post: group<any>('posts'), photo: group<any>('photos') };
    type Row = { kind: 'post' | 'photo'; id: string | number; text: string };
    const save = queuedMutation('save', {
      optimistic: (tx, row: Row) => void kinds[row.kind].put(tx.optimistic, row),
      async send(tx, row) {
        if (row.text === 'bad') throw httpError(422);
        const isNew = typeof row.id === 'string';
        kinds[row.kind].put(tx, { ...row, id: isNew ? 2 : row.id }, isNew ? { replaces: row.id } : {});
      },
    });
    const { open, load } = device([save]);
    const feed = asyncProvider(
      () =>
        load([
          { kind: 'post', id: 1, text: 'post' },
          { kind: 'photo', id: 1, text: 'photo' },
        ]),
      {
        name: 'feed',
        restorable: true,
        group: oneOf(kinds, 'kind').where(() => true, { insert: 'end' }),
      },
    );
    let app = await open(feed);
    const texts = () => app.read(feed).value!.map(({ text }) => text);
    save.enqueue(app, { kind: 'post', id: 1, text: 'bad' });
    save.enqueue(app, { kind: 'photo', id: 1, text: 'edited' });
    save.enqueue(app, { kind: 'photo', id: tempId(), text: 'new photo' });
    await save.enqueue(app, { kind: 'post', id: tempId(), text: 'new post' }).saved;
    expect(texts()).toEqual(['bad', 'edited', 'new photo', 'new post']);
    app = await open(feed);
    expect(texts()).toEqual(['bad', 'edited', 'new photo', 'new post']);
    await app.drain(1);
    expect(texts()).toEqual(['post', 'edited', 'new photo', 'new post']);
    app = await open(feed);
    expect(texts()).toEqual(['post', 'edited', 'new photo', 'new post']);
  });

  describe.each(['where', 'insert'])('a paginated list that gets new rows by %s', (way) => {
    test.each([false, true])('keeps its rows and total (refused: %s)', async (isRefused) => {
      const rows = group<any>('rows');
      const add = queuedMutation('add', {
        optimistic(tx, row: any) {
          rows.put(tx.optimistic, row);
          if (way === 'insert') tx.read(list.notifier).insert(row);
        },
        async send(tx, row) {
          if (isRefused) throw httpError(422);
          rows.put(tx, { id: 9 }, { replaces: row.id });
        },
      });
      const remove = queuedMutation('remove', {
        optimistic: (tx, id: number) => rows.remove(tx.optimistic, id),
        send: async () => (isRefused ? Promise.reject(httpError(403)) : undefined),
      });
      const { open, load } = device([add, remove]);
      const list = paginatedProvider(
        (_, at: number) => load({ items: [{ id: at }, { id: at + 1 }], next: at + 2, total: 8 }),
        {
          name: 'list',
          restorable: true,
          initialCursor: 0,
          paging: 'offset',
          group: way === 'where' ? rows.where(() => true) : rows,
        },
      );
      let app = await open(list);
      const shown = () => [app.read(list).value!.items.map(({ id }) => id), app.read(list).value!.total];
      await app.read(list.notifier).loadNext();
      const id = tempId();
      add.enqueue(app, { id });
      remove.enqueue(app, 1);
      await remove.enqueue(app, 2).saved;
      expect(shown()).toEqual([[id, 0, 3], 7]);
      app = await open(list);
      expect(shown()).toEqual([[id, 0, 3], 7]);
      await app.drain(isRefused ? 3 : 0);
      const last = isRefused ? [[0, 1, 2, 3], 8] : [[9, 0, 3], 7];
      expect(shown()).toEqual(last);
      app = await open(list);
      expect(shown()).toEqual(last);
    });
  });

  test.each([
    ['a temporary', tempId()],
    ['a chosen', 'chosen'],
  ])('the page of a new row opens after a reload, by %s id', async (_, slug) => {
    const rows = group<any>('rows', { id: 'slug' });
    const add = queuedMutation('add', {
      optimistic: (tx, row: any) => void rows.put(tx.optimistic, row),
      async send(tx, row) {
        if (row.text === 'bad') throw httpError(422);
        rows.put(tx, { ...row, slug: 'real' }, { replaces: row.slug });
      },
    });
    const { open, load } = device([add]);
    const row = rows.byId(() => load(null));
    let app = await open();
    add.enqueue(app, { slug: `not ${slug}`, text: 'bad' });
    await add.enqueue(app, { slug, text: 'new' }).saved;
    app = await open(row(slug), row(`not ${slug}`));
    expect(app.read(row(slug))).toMatchObject({ status: 'data', value: { slug, text: 'new' } });
    expect(app.read(row(`not ${slug}`)).value).toMatchObject({ text: 'bad' });
    await app.drain(1);
    expect(app.read(row(slug)).value).toEqual({ slug: 'real', text: 'new' });
    expect(app.read(rows.all)).toEqual([{ slug: 'real', text: 'new' }]);
  });

  test('the server is asked for a new row by its real id alone', async () => {
    const rows = group<any>('rows');
    const add = queuedMutation('add', {
      optimistic: (tx, id: string) => void rows.put(tx.optimistic, { id }),
      send: async (tx, id) => rows.put(tx, { id: 7 }, { replaces: id }),
    });
    const { open } = device([add]);
    const asked: Id[] = [];
    const fetchRow = async (_: unknown, id: Id) => (asked.push(id), { id, body: 'whole' });
    const row = rows.byId(fetchRow);
    const detail = rows.byId(fetchRow, { complete: (held) => 'body' in held });
    const id = tempId();
    await add.enqueue(await open(), id).saved;

    let app = await open(row(id));
    await refetch(app, rows);
    app.listen(detail(id), () => {});
    expect([app.read(row(id)).value, app.read(detail(id)).status]).toEqual([{ id }, 'loading']);
    await app.drain();
    expect([app.read(detail(id)).value, asked]).toEqual([{ id: 7, body: 'whole' }, [7]]);

    app = await open(row(id));
    expect([app.read(row(id)).value, asked]).toEqual([{ id: 7, body: 'whole' }, [7, 7]]);
  });

  test('the answer to an edit of a row that is not held joins only the lists that the edit moves it to', async () => {
    const rows = group<any>('rows');
    const like = queuedMutation('like', {
      optimistic: (tx, id: number) => void rows.update(tx.optimistic, id, (row) => void row.likes++),
      send: async (tx, id) => rows.put(tx, { id, shelf: 1, likes: 1 }),
    });
    const { open, load } = device([like]);
    const listOf = (name: string, binding: Binding<any[]>) =>
      asyncProvider(() => load<any[]>([]), { name, restorable: true, group: binding });
    const shelf = listOf('shelf', rows.where({ shelf: 1 }));
    const liked = listOf(
      'liked',
      rows.where(({ likes }) => likes > 0),
    );
    const far = asyncProvider(() => load({ id: 396, shelf: 1, likes: 0 }), { group: rows });
    await like.enqueue(await open(shelf, liked, far), 396).saved;

    const app = await open(shelf, liked);
    await app.drain();
    expect([app.read(shelf).value, app.read(liked).value]).toEqual([[], [{ id: 396, shelf: 1, likes: 1 }]]);
  });

  test("a step's stand-in for an entity gives way to the saved one", async () => {
    const authors = group<any>('authors');
    const books = group<any>('books', { relations: { author: authors } });
    const add = queuedMutation('add', {
      optimistic: (tx, { id, author }: any) =>
        void books.put(tx.optimistic, { id, author: authors.get(tx, author.id) ?? author }),
      send: async () => {},
    });
    const { open, load } = device([add]);
    const author = { id: 7, name: 'Ann' };
    const list = asyncProvider(() => load([author]), { name: 'list', restorable: true, group: authors });
    await add.enqueue(await open(list), { id: tempId(), author }).saved;
    expect((await open(list)).read(syncState(authors, 7))).toBe('confirmed');
  });

  test('a step that reads a provider shows once that has been restored', async () => {
    const rows = group<any>('rows');
    const sign = queuedMutation('sign', {
      optimistic: (tx, id: number) => void rows.update(tx.optimistic, id, { by: tx.read(me).value!.name }),
      send: async () => {},
    });
    const { open, load } = device([sign]);
    const me = asyncProvider(() => load({ name: 'Ann' }), { name: 'me', restorable: true });
    const list = asyncProvider(() => load([{ id: 1 }]), { name: 'list', restorable: true, group: rows });
    await sign.enqueue(await open(list, me), 1).saved;
    expect((await open(list)).read(list).value).toEqual([{ id: 1, by: 'Ann' }]);
  });

  test('an edit shows in a saved list that is opened only later', async () => {
    const rows = group<any>('rows');
    const like = queuedMutation('like', {
      optimistic: (tx, id: number) => void rows.update(tx.optimistic, id, (row) => void row.likes++),
      send: async () => {},
    });
    const { open, load } = device([like]);
    const list = asyncProvider(() => load([{ id: 1, likes: 0 }]), {
      name: 'list',
      restorable: true,
      group: rows,
    });
    let app = await open(list);
    like.enqueue(app, 1);
    await like.enqueue(app, 1).saved;
    app = await open();
    const seen: unknown[] = [];
    app.listen(list, ({ value }) => value && seen.push(value[0]!.likes), { fireImmediately: true });
    await settled(app);
    expect([...new Set(seen)]).toEqual([2]);
    app = await open();
    await app.drain();
    app = await open(list);
    expect(app.read(list).value).toEqual([{ id: 1, likes: 2 }]);
  });
});

import { group, stateProvider, type Group } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { authors, book, books, codeOf, codeThrownBy, ids, loaded, open, type Book } from './support.js';

const ann = { id: 1, name: 'Ann' };
const bob = { id: 2, name: 'Bob' };

describe('relations', () => {
  it('carry a rename to every book that shows the author, and to no other', async () => {
    const container = open();
    const list = await loaded(container, books, [
      book(1, { author: ann }),
      book(2, { author: bob }),
      book(3, { author: ann }),
    ]);
    const other = await loaded(container, books, book(2));
    const before = list.value;
    authors.update(container, 1, { name: 'Anne' });
    expect(list.value.map(({ author }) => author?.name)).toEqual(['Anne', 'Bob', 'Anne']);
    expect(list.value[0]!.author).toBe(authors.get(container, 1));
    expect(list.value[1]).toBe(before[1]);
    expect(list.listener).toHaveBeenCalledTimes(1);
    expect(other.listener).not.toHaveBeenCalled();
  });

  it('follow an author who was known before the book, and is renamed by the same answer', async () => {
    const container = open();
    await loaded(container, authors, ann);
    const anne = { id: 1, name: 'Anne' };
    const list = await loaded(container, books, [book(1, { author: ann }), book(2, { author: anne })]);
    expect(list.value.map(({ author }) => author)).toEqual([anne, anne]);
    authors.update(container, 1, { name: 'Annie' });
    expect(list.value.map(({ author }) => author?.name)).toEqual(['Annie', 'Annie']);
  });

  it("merge a book's snippet of its author with the author's own page", async () => {
    const container = open();
    const page = await loaded(container, authors, { ...ann, country: 'NZ' });
    const detail = await loaded(container, books, book(1, { author: { id: 1, name: 'Anne' } }));
    expect(page.value).toEqual({ id: 1, name: 'Anne', country: 'NZ' });
    expect(detail.value.author).toBe(page.value);
  });

  it('can be pointed elsewhere, set to null and cleared', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { author: ann }));
    books.update(container, 1, { author: bob });
    authors.update(container, 1, { name: 'Anne' });
    expect(detail.value.author).toEqual(bob);
    expect(detail.listener).toHaveBeenCalledTimes(1);
    expect(books.update(container, 1, { author: null })?.author).toBeNull();
    expect(books.update(container, 1, { author: undefined })).toEqual(book(1));
  });

  it("take a recipe's edit of the related entity to its own group", async () => {
    const container = open();
    const list = await loaded(container, books, [book(1, { author: ann }), book(2, { author: ann })]);
    books.update(container, 1, (draft) => void (draft.author!.name = 'Anne'));
    expect(list.value[1]!.author!.name).toBe('Anne');
  });

  it('let a recipe clear a field of the related entity', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { author: { ...ann, country: 'NZ' } }));
    books.update(container, 1, (draft) => void (draft.author!.country = undefined));
    expect(detail.value.author).toEqual(ann);
  });

  it('follow dotted paths, through arrays and two groups deep', async () => {
    const container = open();
    const orders = group<any>('orders', {
      relations: { 'lines.book': books, 'meta.buyer': authors, 'meta.seller': authors },
    });
    const make = (author: object) => ({
      id: 1,
      lines: [
        { book: { id: 1, author }, count: 2 },
        { book: book(2), count: 1 },
      ],
      meta: { buyer: author, seller: bob, note: 'gift' },
    });
    const order = await loaded(container, orders, make(ann));
    const before = order.value;
    await order.reload(make(ann));
    expect(order.value).toBe(before);
    authors.update(container, 1, { name: 'Anne' });
    expect(order.value).toEqual(make({ id: 1, name: 'Anne' }));
    expect(order.value.lines[1]).toBe(before.lines[1]);
  });

  it('let a recipe add to an array of them', async () => {
    const container = open();
    const shelves = group<{ id: number; rows: Book[] }>('shelves', { relations: { rows: books } });
    const shelf = await loaded(container, shelves, { id: 1, rows: [book(1)] });
    shelves.update(container, 1, (draft) => void draft.rows.push(book(2)));
    books.update(container, 2, { likes: 1 });
    expect(shelf.value.rows).toEqual([book(1), book(2, { likes: 1 })]);
  });
});

describe('relations in a cycle', () => {
  interface User {
    id: number;
    name?: string;
    projects?: Project[];
  }
  interface Project {
    id: number;
    title?: string;
    creator?: User;
  }
  const users = group<User>('users', { relations: { projects: () => projects } });
  const projects = group<Project>('projects', { relations: { creator: () => users } });
  const printed = (value: unknown) => JSON.parse(JSON.stringify(value));

  it('update both ends, each as deep as its own data', async () => {
    const container = open();
    const user = await loaded(container, users, { ...ann, projects: [{ id: 1, title: 'Old' }] });
    const project = await loaded(container, projects, { id: 1, title: 'Old', creator: ann });
    projects.update(container, 1, { title: 'New' });
    users.update(container, 1, { name: 'Anne' });
    expect(printed(user.value)).toEqual({ id: 1, name: 'Anne', projects: [{ id: 1, title: 'New' }] });
    expect(printed(project.value)).toEqual({ id: 1, title: 'New', creator: { id: 1, name: 'Anne' } });
    expect(printed(users.get(container, 1)).projects[0].title).toBe('New');
  });

  it('lose no field of a response that mentions an entity at two levels', async () => {
    const response = { ...ann, projects: [{ id: 1, creator: { id: 1, projects: [{ id: 1, title: 'T' }] } }] };
    const user = await loaded(open(), users, response);
    expect(printed(user.value)).toMatchObject(response);
  });

  it('work with only one side given as a function, whichever is used first', async () => {
    const teams = group<any>('teams', { relations: { members: () => people } });
    const people = group<any>('people', { relations: { team: teams } });
    for (const first of [teams, people]) {
      const container = open();
      first.get(container, 1);
      const person = await loaded(container, people, {
        id: 1,
        team: { id: 1, members: [{ id: 1 }, { id: 2 }] },
      });
      people.update(container, 2, { name: 'Bob' });
      expect(printed(person.value).team.members[1].name).toBe('Bob');
    }
  });

  it('show in an answer from the group, and in a reference, all that the entity had', async () => {
    const container = open();
    const response = { ...ann, projects: [{ id: 1, creator: { id: 2, name: 'Bob' } }] };
    const user = await loaded(container, users, response);
    const detail = users.byId(async (_, id: number): Promise<User> => ({ id }));
    const picked = stateProvider((): User[] => [], { group: users });
    container.set(picked, [user.value]);
    expect([container.read(detail(1)).value, container.read(picked)[0]]).toEqual([response, response]);
  });

  it('allow an entity that points to itself', async () => {
    const container = open();
    const staff = group<any>('staff', { relations: { boss: () => staff } });
    const chief = await loaded(container, staff, { id: 1, boss: { id: 1 } });
    staff.update(container, 1, { name: 'Ann' });
    expect(printed(chief.value)).toEqual({ ...ann, boss: ann });
  });

  it('keep a relation that an assignment did not show', async () => {
    const container = open();
    const user = await loaded(container, users, { ...ann, projects: [{ id: 1 }] });
    const picked = stateProvider((): User => ann, { group: users });
    container.set(picked, (current) => ({ ...current, name: 'Anne' }));
    expect(user.value).toEqual({ id: 1, name: 'Anne', projects: [{ id: 1 }] });
  });

  it.each([
    ['an array', 'friends', (rows: object[]) => rows],
    ['a dotted path', 'friends.node', (rows: object[]) => rows.map((node) => ({ node }))],
    ['a set', 'friends', (rows: object[]) => new Set(rows)],
  ])('tell no provider of a change below its depth, through %s', async (_, path, wrap) => {
    const container = open();
    const people = group<any>('people', { relations: { [path]: () => people } });
    await loaded(container, people, { id: 1, friends: wrap([{ id: 2, friends: wrap([{ id: 3 }]) }]) });
    const shallow = await loaded(container, people, { id: 1, friends: wrap([{ id: 2 }]) });
    people.update(container, 3, { name: 'Cy' });
    expect(shallow.listener).not.toHaveBeenCalled();
  });
});

describe('deep threads', () => {
  interface Comment {
    id: number;
    text?: string;
    replies?: Comment[];
    parent?: Comment;
  }
  const comments: Group<Comment> = group<Comment>('comments', {
    relations: { replies: () => comments, parent: () => comments },
  });

  /** Ids 1 to `levels`, each a reply to the one before. */
  function thread(levels: number, extra: (id: number) => Partial<Comment> = () => ({})): Comment {
    let comment: Comment = { id: levels, replies: [] };
    for (let id = levels - 1; id > 0; id--) comment = { id, replies: [comment], ...extra(id) };
    return comment;
  }
  const deepest = (comment: Comment): Comment =>
    comment.replies?.[0] ? deepest(comment.replies[0]) : comment;

  it.each([200, 500])('show an edit %i levels down, and keep sibling branches', async (levels) => {
    const container = open();
    const make = () => {
      const root = thread(levels);
      root.replies!.push({ id: -1, replies: [{ id: -2, replies: [] }] });
      return root;
    };
    const view = await loaded(container, comments, make());
    const before = view.value;
    await view.reload(make());
    expect(view.value === before).toBe(true);
    comments.update(container, levels, { text: 'Edited' });
    expect(deepest(view.value)).toEqual({ id: levels, text: 'Edited', replies: [] });
    expect(view.value.replies![1]).toBe(before.replies![1]);
    expect(JSON.stringify(view.value)).toContain('Edited');
  });

  it('take a recipe that reaches 400 levels down', async () => {
    const container = open();
    const view = await loaded(container, comments, thread(400));
    comments.update(container, 1, (draft) => void (deepest(draft).text = 'Edited'));
    expect(deepest(view.value).text).toBe('Edited');
  });

  it('show a reply added to a leaf', async () => {
    const container = open();
    const view = await loaded(container, comments, thread(3));
    comments.update(container, 3, (draft) => void draft.replies!.push({ id: 4, replies: [] }));
    expect(deepest(view.value)).toEqual({ id: 4, replies: [] });
  });

  it('stay printable when each reply also names its parent', async () => {
    const response = thread(40, (id) => (id > 1 ? { parent: { id: id - 1 } } : {}));
    const view = await loaded(open(), comments, response);
    // Counted with a memo, because printing a tree that doubles at each level would never end.
    const sizes = new Map<Comment, number>();
    const printedSize = (comment: Comment): number => {
      const related = [...(comment.replies ?? []), ...(comment.parent ? [comment.parent] : [])];
      if (!sizes.has(comment))
        sizes.set(
          comment,
          related.reduce((sum, each) => sum + printedSize(each), 1),
        );
      return sizes.get(comment)!;
    };
    expect(printedSize(view.value)).toBeLessThan(100_000);
  });

  const circular = (link: (comment: any) => void) => {
    const comment = { id: 1 };
    link(comment);
    return comment;
  };
  const ring: unknown[] = [];
  ring.push(ring);

  it.each<[string, any]>([
    ['510 levels', thread(510)],
    ['20,000 levels', thread(20_000)],
    ['a circular relation', circular((comment) => (comment.replies = [comment, comment]))],
    ['a circular plain field', circular((comment) => (comment.extra = { a: comment, b: comment }))],
    ['a circular array', { id: 1, replies: ring }],
  ])('refuse %s and change nothing', async (_, input) => {
    const container = open();
    const view = await loaded(container, comments, [{ id: 0 }, input]);
    expect(codeOf(view.state.error)).toBe('too-deep');
    expect(codeThrownBy(() => comments.put(container, [{ id: 0 }, input]))).toBe('too-deep');
    expect(ids(container.read(comments.all))).toEqual([]);
  });
});

import { mutation, type Container, type Id, type Transaction } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { deferred, microtasks } from '../support/deferred.js';
import { begin, permutations, refusal, ticks } from './harness.js';
import { addLike, authors, book, books, everywhere, openScene, type Book } from './scene.js';

type Writes = (tx: Transaction) => unknown;

const retitle =
  (title: string, id: Id = 1): Writes =>
  (tx) =>
    books.update(tx.optimistic, id, { title });
const create =
  (id: Id): Writes =>
  (tx) =>
    books.put(tx.optimistic, book(id));
const remove =
  (id: Id): Writes =>
  (tx) =>
    books.remove(tx.optimistic, id);
const saveAs =
  (id: Id, replaces: Id): Writes =>
  (tx) =>
    books.put(tx, book(id), { replaces });
const both =
  (...all: Writes[]): Writes =>
  (tx) =>
    all.forEach((writes) => writes(tx));

/** Starts a run that makes its writes, takes its turn, and then waits for the test to answer it. */
function queue(container: Container, first?: Writes, key?: unknown) {
  const reply = deferred<Writes | undefined>();
  const run = {
    /** `waiting`, `sent`, `done`, or the code of its error. */
    stage: 'waiting',
    tx: undefined as unknown as Transaction,
    async succeed(last?: Writes) {
      reply.resolve(last);
      await microtasks();
    },
    fail: () => run.succeed(() => Promise.reject(refusal)),
  };
  mutation()
    .run(container, async (tx) => {
      first?.((run.tx = tx));
      await tx.turn(key);
      run.stage = 'sent';
      await (
        await reply.promise
      )?.(tx);
    })
    .then(
      () => (run.stage = 'done'),
      (error) => (run.stage = error === refusal ? 'refused' : (error.code ?? error)),
    );
  return run;
}

async function stages(...runs: { stage: string }[]) {
  await microtasks();
  return runs.map(({ stage }) => stage).join(' ');
}

describe('a turn', () => {
  it('shows each change at once, and sends one request at a time', async () => {
    const { container, seen } = await openScene();
    const runs = ['a', 'b', 'c'].map((title) => queue(container, retitle(title)));
    expect(seen('title')).toEqual(everywhere('old', 'a', 'b', 'c'));
    expect(await stages(...runs)).toBe('sent waiting waiting');
    await runs[0]!.succeed((tx) => books.put(tx, book(1, { title: 'a' })));
    expect(await stages(...runs)).toBe('done sent waiting');
    await runs[1]!.succeed();
    expect(await stages(...runs)).toBe('done done sent');
    await runs[2]!.succeed();
    expect(seen('title')).toEqual(everywhere('old', 'a', 'b', 'c'));
  });

  it.each<[string, Writes, Writes]>([
    ['another field', retitle('a'), (tx) => books.update(tx.optimistic, 1, addLike)],
    ['an equal value', retitle('old'), retitle('old')],
    ['an empty change', (tx) => books.update(tx.optimistic, 1, {}), retitle('b')],
    ['an id of another type', retitle('a'), retitle('b', '1')],
    ['a removal after an edit', retitle('a'), remove(1)],
    ['an edit after a removal', remove(1), retitle('b')],
    ['a put after a removal', remove(1), create(1)],
    ['an entity that is not held', retitle('a', 9), retitle('b', 9)],
    ['a removal of one that is not held', retitle('a', 9), remove(9)],
    ['one entity of several', both(retitle('a', 2), retitle('a')), both(retitle('b', 3), retitle('b'))],
    [
      'a related entity',
      (tx) => books.update(tx.optimistic, 1, (draft) => void (draft.author!.name = 'a')),
      (tx) => authors.update(tx.optimistic, 7, { name: 'b' }),
    ],
  ])('is waited for with %s', async (_, earlier, later) => {
    const { container } = await openScene({ author: { id: 7, name: 'Ann' } });
    const first = queue(container, earlier);
    await ticks();
    const second = queue(container, later);
    expect(await stages(first, second)).toBe('sent waiting');
    await first.succeed();
    expect(await stages(first, second)).toBe('done sent');
  });

  it.each<[string, Writes | undefined]>([
    ['another entity', retitle('b', 2)],
    ['the same id in another group', (tx) => authors.put(tx.optimistic, { id: 1, name: 'b' })],
    ['a confirmed write alone', (tx) => books.update(tx, 1, { title: 'b' })],
    ['no write', undefined],
  ])('comes at once for %s', async (_, later) => {
    const { container } = await openScene();
    expect(await stages(queue(container, retitle('a')), queue(container, later))).toBe('sent sent');
  });

  it('waits for a run that takes none, until that has ended', async () => {
    const { container, edit, reply } = await openScene();
    const first = edit({ title: 'a' });
    reply({ title: 'a' })(first.tx);
    const second = queue(container, retitle('b'));
    expect(await stages(second)).toBe('waiting');
    await first.succeed();
    expect(await stages(second)).toBe('sent');
  });

  it.each(permutations([0, 1, 2]))(
    'waits for all of several runs, ending as %i, %i, %i',
    async (...order) => {
      const { container, edit } = await openScene();
      const earlier = [1, 2, 2].map((id) => edit(addLike, id));
      const last = queue(container, both(retitle('z'), retitle('z', 2)));
      for (const index of order) {
        expect(await stages(last)).toBe('waiting');
        await earlier[index]!.succeed();
      }
      expect(await stages(last)).toBe('sent');
    },
  );

  it('never waits for a later run, so opposite orders cannot deadlock', async () => {
    const { container, edit } = await openScene();
    const first = edit({ title: 'a' });
    const second = queue(container, both(retitle('b', 2), retitle('b', 1)));
    retitle('a', 2)(first.tx);
    await first.tx.turn();
    await first.succeed();
    expect(await stages(second)).toBe('sent');
  });

  it('is shared by a child container, unless that isolates the group', async () => {
    const { container } = await openScene();
    const children = [container.child(), container.child({ overrides: [books.isolate()] })];
    const runs = [container, ...children].map((each) => queue(each, create(9)));
    expect(await stages(...runs)).toBe('sent waiting sent');
  });

  it('is refused once the run has ended', async () => {
    const { edit } = await openScene();
    const run = edit({ title: 'a' });
    await run.succeed();
    await expect(run.tx.turn()).rejects.toMatchObject({ code: 'transaction-ended' });
  });
});

describe('a turn with a key', () => {
  it('waits for the runs with an equal key, and for no others', async () => {
    const { container } = await openScene();
    const keys = [{ cart: 1 }, { cart: 1 }, { cart: 2 }, null, null, 0];
    const runs = keys.map((key) => queue(container, retitle('a'), key));
    expect(await stages(...runs)).toBe('sent waiting sent sent waiting sent');
    await runs[0]!.fail();
    expect(await stages(...runs)).toBe('refused sent sent sent waiting sent');
  });

  it('never waits for a later run that took the key first', async () => {
    const { container } = await openScene();
    const first = begin(container);
    queue(container, undefined, 'cart');
    await expect(first.tx.turn('cart')).resolves.toBeUndefined();
  });
});

describe('a reply after a turn', () => {
  it('can set a field back to what it was', async () => {
    const { container, reply, seen } = await openScene();
    const first = queue(container, retitle('a'), 'key');
    const reverting = queue(container, undefined, 'key');
    await first.succeed(reply({ title: 'a' }));
    await reverting.succeed(reply({ title: 'old' }));
    expect(seen('title')).toEqual(everywhere('old', 'a', 'old'));
  });

  it.each(['before', 'after'])(
    'beats that of a run which started while it waited, and ends %s',
    async (when) => {
      const { container, reply } = await openScene();
      const runs = ['a', 'b', 'c'].map((title) => queue(container, retitle(title)));
      await runs[0]!.succeed(reply({ title: 'a' }));
      const bystander = begin(container);
      if (when === 'before') await bystander.succeed(reply({ title: 'a', summary: 'then' }));
      await runs[1]!.succeed(reply({ title: 'b' }));
      await runs[2]!.succeed(reply({ title: 'c', summary: 'now' }));
      await bystander.succeed(reply({ title: 'a', summary: 'then' }));
      expect(books.get(container, 1)).toEqual(book(1, { title: 'c', summary: 'now' }));
    },
  );
});

describe('a failed run', () => {
  it('lets the next one go, and no other', async () => {
    const { container } = await openScene();
    const runs = [1, 2, 3].map(() => queue(container, (tx) => books.update(tx.optimistic, 1, addLike)));
    await runs[0]!.fail();
    expect(await stages(...runs)).toBe('refused sent waiting');
    expect(books.get(container, 1)!.likes).toBe(12);
  });

  it('that was removing the entity leaves it with the next edit', async () => {
    const { container } = await openScene();
    const runs = [remove(1), retitle('b')].map((writes) => queue(container, writes));
    await runs[0]!.fail();
    expect(books.get(container, 1)!.title).toBe('b');
    await runs[1]!.succeed();
    expect(books.get(container, 1)!.title).toBe('b');
  });

  it.each([undefined, 'key'])(
    'that was creating the entity rejects all that change it (key: %s)',
    async (key) => {
      const { container } = await openScene();
      const all = [
        create('temp'),
        both(retitle('a', 'temp'), retitle('a')),
        remove('temp'),
        retitle('b', 'temp'),
      ];
      const runs = [...all, retitle('c')].map((writes) => queue(container, writes, key));
      await runs[0]!.fail();
      await ticks();
      expect(await stages(...runs)).toBe('refused creation-failed creation-failed creation-failed sent');
      expect(books.get(container, 'temp')).toBeUndefined();
    },
  );

  it('that was creating the entity rejects a turn that is asked for afterwards', async () => {
    const scene = await openScene();
    const creating = scene.create(book('temp'));
    const editing = scene.edit({ title: 'a' }, 'temp');
    await creating.fail();
    await expect(editing.tx.turn()).rejects.toMatchObject({
      code: 'creation-failed',
      message: expect.stringContaining('books temp'),
    });
  });

  it('that was creating a removed entity again rejects an edit of it', async () => {
    const { container } = await openScene();
    books.remove(container, 1);
    const runs = [create(1), retitle('a')].map((writes) => queue(container, writes));
    await runs[0]!.fail();
    expect(await stages(...runs)).toBe('refused creation-failed');
  });

  it('that was creating the entity lets a run go that puts all of it, and those after that', async () => {
    const { container } = await openScene();
    const all = [create(9), retitle('a', 9), create(9), retitle('b', 9)];
    const runs = all.map((writes) => queue(container, writes));
    await runs[0]!.fail();
    await ticks();
    expect(await stages(...runs)).toBe('refused creation-failed sent waiting');
  });

  it.each<[string, Writes, Writes | undefined, Id]>([
    ['put an entity that exists', create(1), undefined, 1],
    ['had saved its new entity', create('temp'), saveAs(42, 'temp'), 'temp'],
  ])('that %s lets an edit of it go', async (_, first, last, id) => {
    const { container } = await openScene();
    const runs = [first, retitle('a', id)].map((writes) => queue(container, writes));
    last?.(runs[0]!.tx);
    await runs[0]!.fail();
    expect(await stages(...runs)).toBe('refused sent');
  });
});

describe('currentId', () => {
  it("gives the server's id after the turn, and any other id as it is", async () => {
    const { container } = await openScene();
    const [creating, editing] = [create('temp'), retitle('a', 'temp')].map((each) => queue(container, each));
    expect(books.currentId(editing!.tx, 'temp')).toBe('temp');
    await creating!.succeed(saveAs(42, 'temp'));
    await ticks();
    expect(editing!.stage).toBe('sent');
    expect(['temp', 42, '1', 'unknown'].map((id) => books.currentId(editing!.tx, id))).toEqual([
      42,
      42,
      '1',
      'unknown',
    ]);
    expect(books.currentId(container, 'temp')).toBe(42);
  });

  it.each<Id>(['42', 42n, 'abc'])(
    'gives %s in the type that the server used, to a deletion too',
    async (id) => {
      const { container } = await openScene();
      const [creating, deleting] = [create('temp'), remove('temp')].map((each) => queue(container, each));
      await creating!.succeed(saveAs(id, 'temp'));
      expect(books.currentId(deleting!.tx, 'temp')).toBe(id);
    },
  );

  it('keeps edits under the old and the new id in one line', async () => {
    const { container } = await openScene();
    const runs = [create('temp'), retitle('a', 'temp')].map((writes) => queue(container, writes));
    await runs[0]!.succeed(saveAs(42, 'temp'));
    runs.push(queue(container, retitle('b', 42)), queue(container, retitle('c', 'temp')));
    await runs[1]!.succeed();
    expect(await stages(...runs)).toBe('done done sent waiting');
  });

  it('stays with the entity that the run changed, when its old id is used again', async () => {
    const scene = await openScene();
    const { container } = scene;
    const [creating, editing] = [create(-1), retitle('a', -1)].map((each) => queue(container, each));
    await creating!.succeed(saveAs(42, -1));
    await scene.create(book(-1)).succeed(saveAs(43, -1));
    expect([editing!.tx, container].map((target) => books.currentId(target, -1))).toEqual([42, 43]);
    await editing!.succeed((tx) => books.update(tx, -1, { title: 'saved' }));
    expect([42, 43].map((id) => (books.get(container, id) as Book).title)).toEqual(['saved', 'old']);
  });
});

describe.each([undefined, 'key'])('those that wait (key: %s)', (key) => {
  it.each(['reset', 'dispose'] as const)('are rejected by %s', async (end) => {
    const { container } = await openScene();
    const runs = ['a', 'b', 'c'].map((title) => queue(container, retitle(title), key));
    await microtasks();
    container[end]();
    expect(await stages(...runs)).toBe('sent disposed disposed');
    await expect(runs[0]!.tx.turn(key)).rejects.toMatchObject({ code: 'disposed' });
  });

  it('hold up no run that starts after a reset', async () => {
    const { container } = await openScene();
    for (const title of ['a', 'b']) queue(container, retitle(title), key);
    container.reset();
    expect(await stages(queue(container, retitle('c'), key))).toBe('sent');
  });

  it("are rejected by their child's disposal, and the next still waits for the first", async () => {
    const { container } = await openScene();
    const child = container.child();
    const runs = [container, child, container].map((each) => queue(each, retitle('a'), key));
    child.dispose();
    expect(await stages(...runs)).toBe('sent disposed waiting');
  });
});

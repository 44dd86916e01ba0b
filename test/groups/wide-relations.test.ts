import { asyncProvider, createContainer, group, mutation, provider } from 'headwaters';
import { expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';

type Card = { id: number; isDone: boolean };
type Board = { id: number; title?: string; cards: Card[]; cover?: Card };

const SIZE = 200;
const doneIn = (board?: Board) => board!.cards.filter(({ isDone }) => isDone).length;

async function openBoard() {
  const cards = group<Card>('cards');
  const boards = group<Board>('boards', { relations: { cards, cover: cards } });
  const rows = Array.from({ length: SIZE }, (_, id) => ({ id, isDone: false }));
  const board = asyncProvider(async () => ({ id: 1, cards: rows, cover: rows[0] }), { group: boards });
  const container = createContainer();
  const heard = vi.fn();
  await container.read(board.future);
  container.listen(board, heard);
  return { cards, boards, board, container, heard, shown: () => container.read(board).value! };
}

test('a batch of writes to the rows of a wide relation looks at the parent once, and tells once', async () => {
  const { cards, boards, container, heard, shown } = await openBoard();
  const isFinished = vi.fn((board: Board) => doneIn(board) === SIZE);
  const finished = provider((): Board[] => [], { group: boards.where(isFinished) });
  container.listen(finished, () => {});
  container.batch(() => {
    for (let id = 0; id < SIZE; id++) cards.update(container, id, { isDone: true });
  });
  expect(doneIn(shown())).toBe(SIZE);
  expect(container.read(finished)).toEqual([shown()]);
  expect(heard).toHaveBeenCalledTimes(1);
  // As it was, and as it is.
  expect(new Set(isFinished.mock.calls.map(([board]) => board)).size).toBe(2);
});

test('every kind of read inside the batch sees the writes before it', async () => {
  const { cards, boards, board, container } = await openBoard();
  const count = provider((ref) => doneIn(ref.watch(board).value));
  const started = provider((): Board[] => [], { group: boards.where((each) => doneIn(each) > 0) });
  const subscription = container.listen(count, () => {});
  container.listen(started, () => {});
  container.listen(boards.entity(1), () => {});
  const reads = [
    () => doneIn(container.read(started)[0]),
    () => doneIn(container.read(board).value),
    () => container.read(count),
    () => subscription.read(),
    () => doneIn(boards.get(container, 1)),
    () => doneIn(container.read(boards.entity(1))),
    () => doneIn(container.read(boards.all)[0]),
    () => Number(boards.update(container, 1, (draft) => void (draft.title = `${doneIn(draft)}`))!.title),
  ];
  const seen = container.batch(() =>
    reads.map((read, id) => {
      cards.update(container, id, { isDone: true });
      return read();
    }),
  );
  expect(seen).toEqual(reads.map((_, index) => index + 1));
});

test('a row that is removed and put back in one batch stays out, and a single relation keeps its last value', async () => {
  const { cards, container, shown } = await openBoard();
  container.batch(() => {
    for (let id = 0; id < SIZE - 1; id++) cards.remove(container, id);
    cards.put(container, { id: 5, isDone: true });
  });
  expect(shown()).toEqual({
    id: 1,
    cards: [{ id: SIZE - 1, isDone: false }],
    cover: { id: 0, isDone: false },
  });
  expect(cards.get(container, 5)).toEqual({ id: 5, isDone: true });
});

test('optimistic and confirmed writes in one batch reach the parent apart, and only the first roll back', async () => {
  const { cards, boards, container, shown } = await openBoard();
  const sources: string[] = [];
  boards.changes(container).subscribe((updates) => sources.push(...updates.map(({ source }) => source)));
  const reply = deferred<void>();
  const run = mutation().run(container, (tx) => {
    for (let id = 1; id < SIZE; id++) cards.remove(tx.optimistic, id);
    cards.update(tx, 0, { isDone: true });
    return reply.promise;
  });
  expect(shown().cards).toEqual([{ id: 0, isDone: true }]);
  reply.reject(new Error('Refused'));
  await expect(run).rejects.toThrow('Refused');
  expect([shown().cards.length, doneIn(shown())]).toEqual([SIZE, 1]);
  expect(sources).toEqual(['optimistic', 'write', 'rollback']);
});

test('a reset in the middle of the batch leaves nothing behind', async () => {
  const { cards, boards, container } = await openBoard();
  container.batch(() => {
    cards.update(container, 1, { isDone: true });
    container.reset();
  });
  expect([boards.get(container, 1), cards.get(container, 1)]).toEqual([undefined, undefined]);
});

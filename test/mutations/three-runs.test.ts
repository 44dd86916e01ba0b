// Three runs, which the server applies in order, end in every order and with every kind of reply.
import type { Recipe } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { permutations, steps } from './harness.js';
import { addLike, book, books, openScene, versionedBooks, type Book } from './scene.js';

type Change = (draft: Book) => void;

const OUTCOMES = ['refused', 'whole', 'empty'] as const;
const histories = OUTCOMES.flatMap((a) => OUTCOMES.flatMap((b) => OUTCOMES.map((c) => [a, b, c]))).flatMap(
  (outcomes) => permutations([0, 1, 2]).map((order) => ({ outcomes, order })),
);

function applied(changes: readonly Change[]): Book {
  const result = book(1, { tags: [] });
  for (const change of changes) change(result);
  return result;
}

const setLiked =
  (isLiked: boolean): Change =>
  (draft) => {
    if (draft.isFavorite === isLiked) return;
    draft.isFavorite = isLiked;
    draft.likes += isLiked ? 1 : -1;
  };

describe.each([
  { name: 'with no version', shelf: books, hasLoads: false },
  { name: 'with versions', shelf: versionedBooks, hasLoads: false },
  { name: 'between stale loads', shelf: books, hasLoads: true },
  { name: 'with versions, between stale loads', shelf: versionedBooks, hasLoads: true },
])('three runs $name', ({ shelf, hasLoads }) => {
  async function play(changes: readonly Change[], { outcomes, order }: (typeof histories)[number]) {
    const scene = await openScene({ tags: [], version: 0 }, shelf);
    const serverAfter = (last: number) => {
      const accepted = changes.filter((_, index) => index <= last && outcomes[index] !== 'refused');
      return { ...applied(accepted), version: accepted.length };
    };
    const answerDetail = hasLoads ? scene.refetchDetail() : undefined;
    const runs = changes.map((change) => scene.edit(change as Recipe<Book>));
    const answerList = hasLoads ? scene.refetchList() : undefined;
    for (const index of order) {
      if (outcomes[index] === 'refused') await runs[index]!.fail();
      else
        await runs[index]!.succeed(outcomes[index] === 'whole' ? scene.reply(serverAfter(index)) : undefined);
      if (index === order[0]) await answerDetail?.();
    }
    await answerList?.();
    const label = order.map((index) => `${'ABC'[index]} ${outcomes[index]}`).join(', ');
    return { ...scene, label, server: serverAfter(2) };
  }

  it.each<[string, Change[]]>([
    ['set one field', ['A', 'B', 'C'].map((title) => (draft) => void (draft.title = title))],
    [
      'set a field each',
      [(draft) => (draft.title = 'A'), (draft) => (draft.isFavorite = true), (draft) => (draft.likes = 3)],
    ],
  ])('that %s always show just the changes not yet refused', async (_, changes) => {
    const wrong: string[] = [];
    for (const history of histories) {
      const { seen, label } = await play(changes, history);
      const refused = history.order.filter((index) => history.outcomes[index] === 'refused');
      const expected = [
        ...[0, 1, 2, 3].map((count) => applied(changes.slice(0, count))),
        ...refused.map((_, step) =>
          applied(changes.filter((_, index) => !refused.slice(0, step + 1).includes(index))),
        ),
      ];
      for (const field of ['title', 'isFavorite', 'likes'] as const) {
        const right = steps(expected.map((each) => each[field])).join();
        const trail = Object.values(seen(field)).find((each) => each.join() !== right);
        if (trail) wrong.push(`${label}: ${trail}, not ${right}`);
      }
    }
    expect(wrong).toEqual([]);
  });

  it('that add a like count up to 13, and then only down to what the server has', async () => {
    const wrong: string[] = [];
    for (const history of histories) {
      const { seen, label, server } = await play(Array(3).fill(addLike), history);
      const isRight = (trail: unknown[]) =>
        trail.slice(0, 4).join() === '10,11,12,13' &&
        trail.at(-1) === server.likes &&
        trail.every((likes, index) => index < 4 || Number(likes) < Number(trail[index - 1]));
      if (!Object.values(seen('likes')).every(isRight)) wrong.push(`${label}: ${seen('likes').list}`);
    }
    expect(wrong).toEqual([]);
  });

  it.each<[string, Change[]]>([
    ['like, unlike and like', [true, false, true].map(setLiked)],
    ['like, like and unlike', [true, true, false].map(setLiked)],
    ['add a tag each', ['a', 'b', 'c'].map((tag) => (draft) => void draft.tags!.push(tag))],
    [
      'add, double and add',
      [(draft) => draft.likes++, (draft) => (draft.likes *= 2), (draft) => draft.likes++],
    ],
  ])('that %s end equal to the server', async (_, changes) => {
    const wrong: string[] = [];
    const summarise = ({ isFavorite, likes, tags }: Book) => `${isFavorite} ${likes} [${tags}]`;
    for (const history of histories) {
      const { container, label, server } = await play(changes, history);
      const client = summarise(shelf.get(container, 1)!);
      if (client !== summarise(server)) wrong.push(`${label}: ${client}, not ${summarise(server)}`);
    }
    expect(wrong).toEqual([]);
  });
});

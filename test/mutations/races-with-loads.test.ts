import { asyncProvider, streamProvider } from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { begin, record, ticks } from './harness.js';
import { addLike, book, books, everywhere, openScene, versionedBooks, type Book } from './scene.js';

describe.each(['whole', 'partial', 'empty'] as const)('a run whose reply is %s', (kind) => {
  async function open() {
    const scene = await openScene();
    const end = (run: ReturnType<typeof begin>, fields: Partial<Book>) =>
      run.succeed((tx) => {
        if (kind === 'whole') books.put(tx, book(1, fields));
        if (kind === 'partial') books.update(tx, 1, fields);
      });
    return { ...scene, end };
  }

  it('beats a refetch that started before the run', async () => {
    const { refetchList, edit, end, seen } = await open();
    const answer = refetchList();
    await end(edit({ isFavorite: true }), { isFavorite: true });
    await ticks();
    await answer();
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });

  it('beats a refetch that started during the run and lands after it', async () => {
    const { refetchList, edit, end, seen } = await open();
    const run = edit({ isFavorite: true });
    const answer = refetchList();
    await end(run, { isFavorite: true });
    await ticks();
    await answer();
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });

  it('does not flicker when a refetch lands during the run', async () => {
    const { refetchList, edit, end, seen } = await open();
    const run = edit({ isFavorite: true });
    await refetchList()();
    await end(run, { isFavorite: true });
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });

  it.each(['before', 'after'])(
    'counts a like once when a refetch that started %s it has it',
    async (when) => {
      const { refetchList, edit, end, seen } = await open();
      const early = when === 'before' ? refetchList() : undefined;
      const run = edit(addLike);
      await (early ?? refetchList())({ likes: 11 });
      await end(run, { likes: 11 });
      expect(seen('likes')).toEqual(everywhere(10, 11));
    },
  );

  it('gives way to a load that starts after it', async () => {
    const { refetchList, edit, end, seen } = await open();
    await end(edit({ title: 'mine' }), { title: 'mine' });
    await refetchList()({ title: 'theirs' });
    expect(seen('title')).toEqual(everywhere('old', 'mine', 'theirs'));
  });

  it('takes from an older load the fields that nothing else has given', async () => {
    const { refetchDetail, edit, end, seen } = await open();
    const answer = refetchDetail();
    await end(edit({ title: 'new' }), { title: 'new' });
    await answer({ summary: 'long' });
    expect(seen('title')).toEqual(everywhere('old', 'new'));
    expect(seen('summary')).toEqual(everywhere(undefined, 'long'));
  });

  it('beats an older load even if it wrote the value that was showing', async () => {
    const { refetchList, edit, end, seen } = await open();
    const answer = refetchList();
    await end(
      edit((draft) => void (draft.isFavorite = false)),
      { isFavorite: false },
    );
    await answer({ isFavorite: true });
    expect(seen('isFavorite')).toEqual(everywhere(false));
  });
});

describe('a load during a run', () => {
  it('updates the fields that the run has not touched', async () => {
    const { refetchList, edit, seen } = await openScene();
    const run = edit(addLike);
    await refetchList()({ title: 'theirs', likes: 50 });
    expect(seen('title')).toEqual(everywhere('old', 'theirs'));
    expect(seen('likes')).toEqual(everywhere(10, 11));
    await run.fail();
    expect(seen('title')).toEqual(everywhere('old', 'theirs'));
    expect(seen('likes')).toEqual(everywhere(10, 11, 50));
  });

  it('is not outranked by a run that failed', async () => {
    const { refetchList, edit, seen } = await openScene();
    const answer = refetchList();
    await edit({ title: 'mine' }).fail();
    await answer({ title: 'theirs' });
    expect(seen('title')).toEqual(everywhere('old', 'mine', 'old', 'theirs'));
  });

  it('keeps the newer of two loads underneath, with the extra fields of the older', async () => {
    const { refetchList, refetchDetail, edit, seen } = await openScene();
    const run = edit({ title: 'mine' });
    const answerDetail = refetchDetail();
    await refetchList()({ title: 'v2' });
    await answerDetail({ title: 'v1', summary: 'long' });
    await run.fail();
    expect(seen('title')).toEqual(everywhere('old', 'mine', 'v2'));
    expect(seen('summary')).toEqual(everywhere(undefined, 'long'));
  });

  it('shows the optimistic value from the first moment in a provider that opens', async () => {
    const { container, edit } = await openScene();
    const run = edit({ title: 'mine' });
    const other = asyncProvider(async () => book('1'), { group: books });
    const titles = record(
      container,
      other.select(({ value }) => value?.title),
    );
    await ticks();
    await run.fail();
    expect(titles).toEqual([undefined, 'mine', 'old']);
  });

  it('may be a stream event, which waits under the optimistic value', async () => {
    const { container, edit, seen } = await openScene();
    const events = new Subject<Book>();
    record(
      container,
      streamProvider(() => events, { group: books }),
    );
    const run = edit(addLike);
    events.next(book(1, { likes: 30, title: 'live' }));
    await run.fail();
    expect(seen('likes')).toEqual(everywhere(10, 11, 30));
    expect(seen('title')).toEqual(everywhere('old', 'live'));
  });
});

describe('a deleted book', () => {
  it.each(['before', 'during'])('stays gone when a refetch from %s the run has it', async (when) => {
    const { refetchList, remove, seenIds, details } = await openScene();
    const early = when === 'before' ? refetchList() : undefined;
    const run = remove(1);
    const answer = early ?? refetchList();
    await run.succeed();
    await ticks();
    await answer();
    expect(seenIds()).toEqual(['1 2 3', '2 3']);
    expect(details.at(-1)).toMatchObject({ hasValue: false, error: { code: 'entity-removed' } });
  });

  it('stays hidden through a refetch during the run, and returns at its new place', async () => {
    const { refetchList, remove, seenIds } = await openScene();
    const run = remove(1);
    await refetchList()([book(2), book(1), book(3)]);
    await run.fail();
    expect(seenIds()).toEqual(['1 2 3', '2 3', '2 1 3']);
  });

  it('stays gone though it had never been loaded', async () => {
    const { refetchList, remove, seenIds } = await openScene();
    const answer = refetchList();
    await remove(4).succeed();
    await ticks();
    await answer([1, 2, 3, 4].map((id) => book(id)));
    expect(seenIds()).toEqual(['1 2 3']);
  });

  it('returns with a load that starts after the run', async () => {
    const { refetchList, remove, seen } = await openScene();
    await remove(1).succeed();
    await refetchList()({ title: 'restored' });
    expect(seen('title')).toEqual(everywhere('old', undefined, 'restored'));
  });
});

describe('with versions', () => {
  const open = () => openScene({ version: 1 }, versionedBooks);

  it('an older load with a higher version beats a reply', async () => {
    const { refetchList, edit, reply, seen } = await open();
    const answer = refetchList();
    await edit({ title: 'mine' }).succeed(reply({ title: 'mine', version: 2 }));
    await answer({ title: 'theirs', version: 3 });
    expect(seen('title')).toEqual(everywhere('old', 'mine', 'theirs'));
  });

  it('a newer load from a lagging replica loses to a reply', async () => {
    const { refetchList, edit, reply, seen } = await open();
    await edit({ title: 'mine' }).succeed(reply({ title: 'mine', version: 2 }));
    await ticks();
    await refetchList()();
    expect(seen('title')).toEqual(everywhere('old', 'mine'));
  });

  it('a late reply loses to a higher version that has loaded', async () => {
    const { refetchList, edit, reply, seen } = await open();
    const run = edit({ title: 'mine' });
    await refetchList()({ title: 'theirs', version: 3 });
    await run.succeed(reply({ title: 'mine', version: 2 }));
    expect(seen('title')).toEqual(everywhere('old', 'mine', 'theirs'));
  });

  it('an empty reply beats an older load of the same version', async () => {
    const { refetchList, edit, seen } = await open();
    const answer = refetchList();
    await edit({ title: 'mine' }).succeed();
    await answer();
    expect(seen('title')).toEqual(everywhere('old', 'mine'));
  });

  it('an optimistic guess at the version does not outrank the server', async () => {
    const { refetchList, edit, seen } = await open();
    await edit({ title: 'mine', version: 9 }).fail();
    await refetchList()({ title: 'theirs', version: 2 });
    expect(seen('title')).toEqual(everywhere('old', 'mine', 'old', 'theirs'));
  });

  it.each([0, 1])('the higher wins when the server reorders two writes (reply %i first)', async (first) => {
    const { edit, reply, seen } = await open();
    const [a, b] = [edit({ title: 'A' }), edit({ title: 'B' })];
    const ends = [
      () => a.succeed(reply({ title: 'A', version: 3 })),
      () => b.succeed(reply({ title: 'B', version: 2 })),
    ];
    await ends[first]!();
    await ends[1 - first]!();
    expect(seen('title')).toEqual(everywhere('old', 'A', 'B', 'A'));
  });
});

import { refetch, type Container } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import { DAY, MINUTE, app, book, books, pass, remote, startRun, useFakeTime } from '../persist/support.js';
import { library, skews, titlesOf } from './library.js';

useFakeTime();

describe.each(skews)("with the server's clock $clock", ({ skew }) => {
  function scene(options?: Parameters<typeof library>[0]) {
    const server = library({ skew, ...options });
    const browser = app();
    async function receive(snapshot: string) {
      hydrate(browser.container, snapshot);
      await pass(10);
    }
    return { ...server, ...browser, receive, shown: () => titlesOf(browser.open(server.list).value) };
  }

  /** The list has come with the page, and shows. */
  async function loadedPage(options?: Parameters<typeof library>[0]) {
    const page = scene(options);
    const first = await page.render(page.list);
    await page.receive(first);
    page.shown();
    await pass(1000);
    return { ...page, first };
  }

  it('a first page makes no request', async () => {
    const { render, receive, open, requests, list, openOnes, pages, detail, plain } = scene();
    const providers = [list, openOnes, pages, detail(1), plain];
    await receive(await render(...providers));
    const states = providers.map((each) => open<{ status: string }>(each).status);
    await pass(MINUTE);
    expect([new Set(states), requests]).toEqual([new Set(['data']), []]);
  });

  it('a first page loads again what is stale at once', async () => {
    expect((await loadedPage({ staleTime: 0 })).requests).toEqual(['list']);
  });

  it('a value is stale once its staleTime has passed here', async () => {
    const { render, receive, list, shown, requests } = scene({ staleTime: MINUTE });
    await receive(await render(list));
    await pass(MINUTE);
    expect([shown(), requests]).toEqual(['a b', ['list']]);
  });

  it('a page that is eight days old shows, and loads once', async () => {
    const { render, receive, list, save, shown, requests } = scene();
    const old = await render(list);
    save(1, 'A');
    await pass(8 * DAY);
    await receive(old);
    expect(shown()).toBe('a b');
    await pass();
    expect([shown(), requests]).toEqual(['A b', ['list']]);
  });

  it('an older snapshot never replaces a newer one, seen before or not', async () => {
    const { render, receive, list, plain, save, shown, open, requests, first } = await loadedPage();
    const unseen = await render(list, plain);
    save(1, 'A');
    save(3, 'c');
    await receive(await render(list, plain));
    for (const older of [first, unseen]) await receive(older);
    expect([shown(), open(plain).value, requests]).toEqual(['A b c', 'A b c', []]);
  });

  it("an older snapshot's other provider shows the newer fields", async () => {
    const { render, receive, list, pages, save, open, requests } = scene();
    const older = await render(pages);
    save(1, 'A');
    await receive(await render(list));
    await receive(older);
    expect([titlesOf(open(pages).value?.items), requests]).toEqual(['A b', []]);
  });

  it('a snapshot from before a write does not undo it', async () => {
    const { render, receive, list, rows, container, save, table, shown, first } = await loadedPage();
    const prefetched = await render(list);
    await pass(1000);
    rows.put(container, save(1, 'A'));
    table.delete(2);
    rows.remove(container, 2);
    const seen = new Set([shown()]);
    container.listen(list, ({ value }) => seen.add(titlesOf(value)));
    for (const older of [first, prefetched]) await receive(older);
    expect(seen).toEqual(new Set(['A']));
  });

  it('a snapshot does not hide a pending change, and shows when that fails', async () => {
    const { render, receive, list, rows, container, save, shown } = await loadedPage();
    const run = startRun(container, (tx) => rows.update(tx.optimistic, 1, { title: 'mine' }));
    save(1, 'A');
    await receive(await render(list));
    expect(shown()).toBe('mine b');
    await run.fail();
    await pass();
    expect(shown()).toBe('A b');
  });

  describe.each(['written', 'fetched'])('a row that the browser has %s', (how) => {
    async function touchedPage(options?: Parameters<typeof library>[0]) {
      const page = await loadedPage(options);
      const row = page.save(1, 'mine');
      if (how === 'written') page.rows.put(page.container, row);
      else page.container.invalidate(page.list);
      await pass(1000);
      page.requests.length = 0;
      return page;
    }

    it.each([false, true])(
      "ends as a later snapshot's, with its new row (versions: %s)",
      async (hasVersions) => {
        const { render, receive, list, save, shown, requests } = await touchedPage({ hasVersions });
        save(1, 'theirs');
        save(3, 'c');
        const later = await render(list);
        await receive(later);
        await receive(later);
        expect(shown()).toBe('theirs b c');
        expect(requests).toEqual(hasVersions && how === 'written' ? [] : ['list']);
      },
    );

    it('costs no request when a later snapshot agrees', async () => {
      const { render, receive, list, shown, requests } = await touchedPage();
      await receive(await render(list));
      expect([shown(), requests]).toEqual(['mine b', []]);
    });

    it('stays until the load that settles a disagreement has answered', async () => {
      const { render, receive, list, save, shown, slowDown, answer } = await touchedPage();
      save(1, 'theirs');
      slowDown();
      await receive(await render(list));
      expect(shown()).toBe('mine b');
      await answer();
      expect(shown()).toBe('theirs b');
    });

    it('is settled for a provider that opens later', async () => {
      const { render, receive, detail, save, shown, open, requests } = await touchedPage();
      save(1, 'theirs');
      await receive(await render(detail(1)));
      open(detail(1));
      await pass();
      expect([shown(), requests]).toEqual(['theirs b', ['row 1']]);
    });
  });

  it('fetched data without entities ends as the later snapshot has it', async () => {
    const { render, receive, plain, save, open, requests } = scene();
    open(plain);
    await pass(1000);
    save(1, 'A');
    await receive(await render(plain));
    expect([open(plain).value, requests]).toEqual(['A b', ['plain', 'plain']]);
  });

  it('an answer that was under way does not leave the page behind a snapshot', async () => {
    const { render, receive, list, save, shown, slowDown, answer } = scene();
    slowDown();
    shown();
    save(1, 'A');
    save(3, 'c');
    await receive(await render(list));
    await answer();
    await answer();
    expect(shown()).toBe('A b c');
  });

  it('a row that was removed here comes back if the server has it again', async () => {
    const { render, receive, list, rows, container, save, shown } = await loadedPage();
    rows.remove(container, 2);
    await pass(1000);
    save(2, 'restored');
    await receive(await render(list));
    expect(shown()).toBe('a restored');
  });

  it('a row that was added here stays in a list from before it', async () => {
    const { render, receive, openOnes, rows, container, save, open } = await loadedPage();
    const prefetched = await render(openOnes);
    await pass(1000);
    rows.put(container, save(3, 'c'));
    await receive(prefetched);
    expect(titlesOf(open(openOnes).value)).toBe('a b c');
  });

  it('a list keeps the pages that were loaded here', async () => {
    const { render, receive, pages, container, save, open, requests } = scene();
    save(3, 'c');
    await receive(await render(pages));
    open(pages);
    await container.read(pages.notifier).loadNext();
    await receive(await render(pages));
    expect([titlesOf(open(pages).value?.items), requests]).toEqual(['a b c', ['page 2']]);
    save(0, 'new');
    await receive(await render(pages));
    expect(titlesOf(open(pages).value?.items)).toBe('new a b c');
  });
});

it('a related entity that was fetched here ends as a later snapshot has it', async () => {
  const list = remote('list', { group: books });
  const by = (name: string) => [book(1, { author: { id: 1, name } })];
  const [browser, server] = [app(), app()];
  await list.load(browser, by('Old'));
  await pass(1000);
  await list.load(server, by('New'));
  hydrate(browser.container, dehydrate(server.container));
  expect(browser.open(list.provider)).toMatchObject({ value: by('Old'), isRefreshing: true });
  await list.answer(by('New'));
  expect([browser.open(list.provider).value, list.requests.length]).toEqual([by('New'), 3]);
});

it('a value that was set here stays, and a snapshot that differs has it checked once', async () => {
  const { render, plain, save, requests } = library();
  const { container, open } = app();
  const first = await render(plain);
  hydrate(container, first);
  open(plain);
  container.set(plain, 'mine');
  hydrate(container, first);
  await pass(1000);
  expect([open(plain).value, requests]).toEqual(['mine', []]);
  save(1, 'A');
  hydrate(container, await render(plain));
  expect(open(plain).value).toBe('mine');
  await pass();
  expect([open(plain).value, requests]).toEqual(['A b', ['plain']]);
});

describe('a hydrated provider that is not open yet', () => {
  type Providers = ReturnType<typeof library>;
  const ways: [string, (container: Container, providers: Providers) => unknown, string[]][] = [
    ['invalidate', (container, { plain }) => container.invalidate(plain), ['plain']],
    ['invalidate of a member', (container, { detail }) => container.invalidate(detail(2)), ['row 2']],
    ['invalidate of its family', (container, { detail }) => container.invalidate(detail), ['row 1', 'row 2']],
    ['refetch', (container, { plain, detail }) => refetch(container, [plain, detail(1)]), ['plain', 'row 1']],
    ['refetch of its family', (container, { detail }) => refetch(container, detail), ['row 1', 'row 2']],
    ['refetch of its group', (container, { rows }) => refetch(container, rows), ['row 1', 'row 2']],
    ['refetch of all', (container) => refetch(container), ['plain', 'row 1', 'row 2']],
  ];

  it.each(ways)('shows its value and loads, after %s', async (_, outdate, expected) => {
    const server = library();
    const { container, open } = app();
    const providers = [server.plain, server.detail(1), server.detail(2)];
    hydrate(container, await server.render(...providers));
    await outdate(container, server);
    expect(providers.every((each) => open<{ hasValue: boolean }>(each).hasValue)).toBe(true);
    await pass(10);
    expect(server.requests).toEqual(expected);
  });

  it.each(ways)('takes a later snapshot as fresh, after %s', async (_, outdate) => {
    const server = library();
    const { container, open } = app();
    hydrate(container, await server.render(server.plain, server.detail(1)));
    await outdate(container, server);
    hydrate(container, await server.render(server.plain, server.detail(1)));
    open(server.plain);
    open(server.detail(1));
    await pass(10);
    expect(server.requests).toEqual([]);
  });
});

import { asyncProvider, createContainer } from 'headwaters';
import { describe, expect, it, onTestFinished } from 'vitest';
import { apiBaseUrl, authors, bookDetails, books, homePage } from '../../examples/books/data/index.js';
import { startServer } from '../support/server.js';

async function start() {
  const server = startServer();
  const container = createContainer({ overrides: [apiBaseUrl.overrideWithValue(server.baseUrl)] });
  onTestFinished(() => container.dispose());
  const { items } = await container.read(homePage(1).future);
  const { signal } = new AbortController();
  return {
    server,
    container,
    signal,
    first: items[0]!,
    rows: () => container.read(homePage(1)).value!.items,
  };
}

describe('groups over HTTP', () => {
  it("show a write's reply in the list and the detail, with no further request", async () => {
    const { server, container, signal, first, rows } = await start();
    await container.read(bookDetails(String(first.id)).future);
    books.put(container, await server.api.editBook(first.id, { title: 'Edited' }, signal));
    authors.put(container, await server.api.renameAuthor(first.author.id, 'Renamed', signal));
    expect(rows()[0]).toMatchObject({
      title: 'Edited',
      author: { name: 'Renamed' },
      summary: expect.any(String),
    });
    expect(container.read(bookDetails(first.id)).value).toBe(rows()[0]);
    expect(server.requests(/^GET/)).toHaveLength(2);
  });

  it('keep an edit and a removal against a list answer that was already on its way', async () => {
    const { server, container, signal, first, rows } = await start();
    const second = rows()[1]!;
    const hold = server.holdReply(/^GET/);
    const refetched = container.refresh(homePage(1).future);
    await hold.arrived;
    books.put(container, await server.api.editBook(first.id, { title: 'Edited' }, signal));
    await server.api.deleteBook(second.id, signal);
    books.remove(container, second.id);
    hold.release();
    const { items } = await refetched;
    expect(items[0]!.title).toBe('Edited');
    expect(items.map(({ id }) => id)).not.toContain(second.id);
  });

  it('believe the higher version when the server answers an earlier request last', async () => {
    const { server, container, signal, first, rows } = await start();
    const hold = server.holdRequest(/^GET/);
    const detail = container.read(bookDetails(first.id).future);
    await hold.arrived;
    await container.refresh(homePage(1).future);
    await server.api.editBook(first.id, { title: 'By someone else' }, signal);
    hold.release();
    expect([(await detail).title, rows()[0]!.title]).toEqual(['By someone else', 'By someone else']);
  });

  it('fail with missing-id when the binding forgets the envelope', async () => {
    const { server, container } = await start();
    const careless = asyncProvider(() => server.call('GET /api/books?page=2'), { group: books });
    await expect(container.read(careless.future)).rejects.toMatchObject({ code: 'missing-id' });
    expect(server.requests()).toHaveLength(2);
  });
});

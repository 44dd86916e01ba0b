import { send, serverSentEvents, type RequestOptions } from './http.js';
import type {
  Author,
  Book,
  BookChanges,
  BookDetails,
  Id,
  Library,
  ListPage,
  LiveEvent,
  NewBook,
  SearchHit,
} from './types.js';

export const PAGE_SIZE = 20;

/** The REST API as plain `fetch` calls. It knows nothing of headwaters, and caches nothing. */
export class ApiClient {
  constructor(
    private readonly baseUrl: string,
    private readonly idempotencyKey?: string,
  ) {}

  /** A client for one write, which the server applies once however often it is sent with this key. */
  withKey(idempotencyKey: string | undefined): ApiClient {
    return new ApiClient(this.baseUrl, idempotencyKey);
  }

  homePage(page: number, signal: AbortSignal): Promise<ListPage<Book, number>> {
    return this.list('/books', { page: String(page) }, signal);
  }

  search(query: string, signal: AbortSignal): Promise<ListPage<SearchHit, string>> {
    return this.list('/search', { query }, signal);
  }

  searchAuthors(query: string, signal: AbortSignal): Promise<ListPage<Author, string>> {
    return this.list('/authors', { query }, signal);
  }

  libraries(signal: AbortSignal): Promise<Library[]> {
    return this.json('GET', '/libraries', { signal });
  }

  libraryBooks(libraryId: number, offset: number, signal: AbortSignal): Promise<ListPage<Book, number>> {
    return this.list(`/libraries/${libraryId}/books`, { offset: String(offset) }, signal);
  }

  favourites(cursor: string | null, signal: AbortSignal): Promise<ListPage<Book, string>> {
    return this.list('/favourites', cursor === null ? {} : { cursor }, signal);
  }

  book(id: Id, signal: AbortSignal): Promise<BookDetails> {
    return this.json('GET', bookPath(id), { signal });
  }

  createBook({ author, ...fields }: NewBook, signal: AbortSignal): Promise<BookDetails> {
    return this.json('POST', '/books', { body: { ...fields, authorId: author.id }, signal });
  }

  editBook(id: Id, changes: BookChanges, signal: AbortSignal): Promise<BookDetails> {
    return this.json('PATCH', bookPath(id), { body: changes, signal });
  }

  setLiked(id: Id, isLiked: boolean, signal: AbortSignal): Promise<Book> {
    return this.json(isLiked ? 'PUT' : 'DELETE', `${bookPath(id)}/like`, { signal });
  }

  async deleteBook(id: Id, signal: AbortSignal): Promise<void> {
    await this.request('DELETE', bookPath(id), { signal });
  }

  renameAuthor(id: Id, name: string, signal: AbortSignal): Promise<Author> {
    return this.json('PATCH', `/authors/${encodeURIComponent(id)}`, { body: { name }, signal });
  }

  /** Goes on until `signal` aborts. The feed has no last event, so its end is an error. */
  async *liveEvents(signal: AbortSignal): AsyncGenerator<LiveEvent> {
    yield* serverSentEvents<LiveEvent>(`${this.baseUrl}/events`, signal);
    if (!signal.aborted) throw new Error('The server closed the live feed.');
  }

  private list<Page>(path: string, parameters: Record<string, string>, signal: AbortSignal): Promise<Page> {
    const query = new URLSearchParams({ ...parameters, limit: String(PAGE_SIZE) });
    return this.json('GET', `${path}?${query}`, { signal });
  }

  private async json<Reply>(method: string, path: string, options: RequestOptions): Promise<Reply> {
    const response = await this.request(method, path, options);
    return response.json();
  }

  private request(method: string, path: string, options: RequestOptions): Promise<Response> {
    return send(method, this.baseUrl + path, { ...options, idempotencyKey: this.idempotencyKey });
  }
}

function bookPath(id: Id): string {
  return `/books/${encodeURIComponent(id)}`;
}

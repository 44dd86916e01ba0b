export interface Book {
  id: number | string;
  title: string;
  likes: number;
  isFavorite: boolean;
  version: number;
  summary?: string;
}

interface Request {
  readonly isWrite: boolean;
  /** Acts on the server's state, once. */
  serve(): void;
  deliver(): void;
}

/** A server whose every request is served, and answered, when the history says so. */
export class ModelServer {
  readonly books = new Map<Book['id'], Book>();
  requests: Request[] = [];
  #nextId = 4;

  constructor(
    readonly reordersWrites: boolean,
    readonly givesVersions: boolean,
  ) {
    for (const id of [1, 2, 3]) {
      this.books.set(id, { id, title: `book ${id}`, likes: 10, isFavorite: id !== 2, version: 1 });
    }
  }

  list(matches: (book: Book) => boolean) {
    return this.#request(false, () => [...this.books.values()].filter(matches).map((book) => ({ ...book })));
  }

  detail(id: Book['id']) {
    return this.#request(false, () => ({ ...this.#find(id), summary: `about ${id}` }));
  }

  update(id: Book['id'], change: (book: Book) => Partial<Book>, fails: boolean) {
    return this.#write(fails, () => {
      const book = this.#find(id);
      const changes = { ...change(book), version: book.version + 1 };
      return { whole: { ...Object.assign(book, changes) }, partial: { id, ...changes } };
    });
  }

  create(draft: Book, fails: boolean) {
    return this.#write(fails, () => {
      const book = { ...draft, id: this.#nextId++, version: 1 };
      this.books.set(book.id, book);
      return { ...book };
    });
  }

  delete(id: Book['id'], fails: boolean) {
    return this.#write(fails, () => void this.books.delete(this.#find(id).id));
  }

  serve(pick: number) {
    const index = pick % this.requests.length;
    const request = this.requests[index];
    if (request?.isWrite && !this.reordersWrites) {
      for (const earlier of this.requests.slice(0, index)) if (earlier.isWrite) earlier.serve();
    }
    request?.serve();
    return request;
  }

  deliver(pick: number) {
    const request = this.serve(pick);
    this.requests = this.requests.filter((each) => each !== request);
    request?.deliver();
  }

  /** Every request reaches the server now. Their answers are still on the way. */
  serveAll() {
    for (const request of this.requests) request.serve();
  }

  #find(id: Book['id']) {
    const book = this.books.get(id);
    if (!book) throw new Error('404');
    return book;
  }

  #write<T>(fails: boolean, act: () => T) {
    return this.#request(true, () => {
      if (fails) throw new Error('refused');
      return act();
    });
  }

  #request<T>(isWrite: boolean, act: () => T) {
    return new Promise<T>((resolve, reject) => {
      let answer: (() => void) | undefined;
      const serve = () => {
        try {
          answer ??= resolve.bind(null, act());
        } catch (error) {
          answer = () => reject(error);
        }
      };
      this.requests.push({ isWrite, serve, deliver: () => answer!() });
    });
  }
}

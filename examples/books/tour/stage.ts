import { createContainer, type AsyncProvider, type Container } from 'headwaters';
import { setupServer } from 'msw/node';
import { createBackend, type Backend, type CatalogBook } from '../backend/index.js';
import { apiBaseUrl, type Book } from '../data/index.js';
import type { Report } from './report.js';

export type Scene = (stage: Stage, report: Report) => Promise<void>;

/** A fresh server and app for one scene, with the views that a screen would have open. */
export class Stage {
  readonly backend: Backend;
  readonly container: Container;
  /** The catalogue's first book: every catalogue has one, it tops its lists, and it starts unliked. */
  readonly book: Book;
  /** Errors that had no caller to be thrown to. */
  readonly strayErrors: unknown[] = [];
  private readonly server: ReturnType<typeof setupServer>;
  /** Everything that each view's listener was given, in order. */
  private readonly frames = new Map<string, (readonly Book[])[]>();

  constructor(catalog: readonly CatalogBook[]) {
    this.backend = createBackend({ catalog });
    this.book = this.backend.database.row(catalog[0]!.id);
    this.server = setupServer(...this.backend.handlers);
    this.server.listen({ onUnhandledRequest: 'error' });
    this.container = createContainer({
      overrides: [apiBaseUrl.overrideWithValue('http://books.test/api')],
      onError: (error) => this.strayErrors.push(error),
    });
  }

  /** Listens to a provider as a component would, and waits for its first data. */
  async open<T>(
    name: string,
    provider: AsyncProvider<T>,
    rowsOf: (value: T) => readonly Book[],
  ): Promise<void> {
    const frames: (readonly Book[])[] = [];
    this.frames.set(name, frames);
    this.container.listen(
      provider,
      (state) => {
        if (state.hasValue) frames.push(rowsOf(state.value));
      },
      { fireImmediately: true },
    );
    await this.container.read(provider.future);
  }

  /** What each view shows now. */
  views(): Map<string, readonly Book[]> {
    return new Map([...this.frames].map(([name, frames]) => [name, frames.at(-1) ?? []]));
  }

  /** The book as a view shows it now. */
  bookIn(view: string): Book | undefined {
    return this.findBook(this.views().get(view) ?? []);
  }

  /** Each different way in which a view has shown the book, so that a flicker cannot go unseen. */
  history(view: string, describe: (book: Book) => string): string {
    const shown = (this.frames.get(view) ?? []).map((rows) => this.findBook(rows));
    const texts = shown.map((book) => (book ? describe(book) : 'absent'));
    return texts.filter((text, index) => text !== texts[index - 1]).join(' → ');
  }

  close(): void {
    this.container.dispose();
    this.backend.close();
    this.server.close();
  }

  private findBook(rows: readonly Book[]): Book | undefined {
    return rows.find((row) => row.id === this.book.id);
  }
}

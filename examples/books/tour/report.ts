import type { LoggedRequest } from '../backend/index.js';
import type { Book } from '../data/index.js';

const ROWS_SHOWN = 3;

/** Prints the tour, and keeps count of its claims. */
export class Report {
  claims = 0;
  failures = 0;

  heading(text: string): void {
    print(`\n${text}\n${'='.repeat(text.length)}`);
  }

  step(text: string): void {
    print(`\n${text}`);
  }

  /** The top of each view, with an arrow at the book that the scene is about. */
  views(views: ReadonlyMap<string, readonly Book[]>, subject: Book): void {
    for (const [name, rows] of views) {
      print(`  ${name} (${rows.length} ${rows.length === 1 ? 'book' : 'books'})`);
      for (const book of rows.slice(0, ROWS_SHOWN)) {
        print(
          `   ${book.id === subject.id ? '→' : ' '} ${likesOf(book).padEnd(5)} ${book.title}, by ${book.author.name}`,
        );
      }
    }
  }

  requests(log: readonly LoggedRequest[]): void {
    this.step('Requests:');
    for (const { line, status } of log) print(`  ${status} ${line}`);
    print('');
  }

  claim(text: string, holds: boolean): void {
    this.claims++;
    if (!holds) this.failures++;
    print(`  ${holds ? '✓' : '✗ FAILED:'} ${text}`);
  }
}

export function likesOf(book: Book): string {
  return `${book.isFavorite ? '♥' : '♡'} ${book.likes}`;
}

/** Titles come from the user's file, and must not be able to steer the terminal. */
function print(text: string): void {
  console.log(text.replace(/(?!\n)\p{Cc}/gu, ' '));
}

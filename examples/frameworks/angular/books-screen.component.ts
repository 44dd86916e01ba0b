import { Component, signal } from '@angular/core';
import { injectWatch } from 'headwaters/angular';
import { favourites, homePage, type Id } from '../../books/data/index.js';
import { BookDetail } from './book-detail.component.js';
import { BookRow } from './book-row.component.js';

@Component({
  selector: 'main',
  imports: [BookDetail, BookRow],
  template: `
    <section aria-label="Books">
      <h2>Books</h2>
      @if (list().status === 'error') {
        <p role="alert">Could not load the books.</p>
      }
      <ul [attr.aria-busy]="list().isLoading">
        @for (book of list().value?.items; track book.id) {
          <li [book]="book" (open)="openId.set(book.id)"></li>
        }
      </ul>
      <nav aria-label="Pages">
        <button [disabled]="page() === 1" (click)="page.set(page() - 1)">Previous</button>
        Page {{ page() }}
        <button [disabled]="list().isLoading || !list().value?.next" (click)="page.set(page() + 1)">
          Next
        </button>
      </nav>
    </section>
    <section aria-label="Detail">
      <h2>Detail</h2>
      @let id = openId();
      @if (id !== undefined) {
        <book-detail [bookId]="id" />
      } @else {
        <p>Choose a book.</p>
      }
    </section>
    <section aria-label="Favourites">
      <h2>Favourites</h2>
      @if (liked().status === 'error') {
        <p role="alert">Could not load the favourites.</p>
      }
      <ul [attr.aria-busy]="liked().isLoading">
        @for (book of liked().value?.items; track book.id) {
          <li [book]="book" (open)="openId.set(book.id)"></li>
        }
      </ul>
    </section>
  `,
})
export class BooksScreen {
  readonly page = signal(1);
  readonly openId = signal<Id | undefined>(undefined);
  readonly list = injectWatch(() => homePage(this.page()), { keepPrevious: true });
  readonly liked = injectWatch(favourites);
}

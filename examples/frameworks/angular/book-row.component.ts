import { Component, input, output, signal } from '@angular/core';
import { injectContainer } from 'headwaters/angular';
import { setLiked, type Book } from '../../books/data/index.js';

@Component({
  selector: 'li[book]',
  template: `
    <button (click)="open.emit()">{{ book().title }}</button>
    <button
      [attr.aria-label]="'Like ' + book().title"
      [attr.aria-pressed]="book().isFavorite"
      (click)="toggleLike()"
    >
      ♥ {{ book().likes }}
    </button>
    @if (wasRefused()) {
      <small role="alert">Could not save that.</small>
    }
  `,
})
export class BookRow {
  readonly book = input.required<Book>();
  readonly open = output();
  readonly wasRefused = signal(false);
  readonly #container = injectContainer();

  toggleLike(): void {
    const { id, isFavorite } = this.book();
    this.wasRefused.set(false);
    setLiked(this.#container, id, !isFavorite).catch(() => this.wasRefused.set(true));
  }
}

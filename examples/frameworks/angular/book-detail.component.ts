import { Component, input } from '@angular/core';
import { injectWatch } from 'headwaters/angular';
import { bookDetails, type Id } from '../../books/data/index.js';

@Component({
  selector: 'book-detail',
  template: `
    @let state = book();
    @if (state.hasValue) {
      <h3>{{ state.value.title }}</h3>
      <p>{{ state.value.author.name }} · {{ state.value.likes }} likes</p>
      <p>{{ state.value.summary }}</p>
    } @else {
      <p>{{ state.status === 'error' ? 'Could not load the book.' : 'Loading…' }}</p>
    }
  `,
})
export class BookDetail {
  readonly bookId = input.required<Id>();
  readonly book = injectWatch(() => bookDetails(this.bookId()));
}

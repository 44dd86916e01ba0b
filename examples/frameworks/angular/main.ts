// Angular's own packages are compiled only in part. Its CLI finishes them, and then this import can go.
import '@angular/compiler';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideHeadwaters } from 'headwaters/angular';
import { BooksScreen } from './books-screen.component.js';

await bootstrapApplication(BooksScreen, { providers: [provideHeadwaters()] });

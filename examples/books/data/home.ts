import { asyncProvider, family } from 'headwaters';
import { api } from './api.js';
import { books } from './groups.js';

/** The catalogue in numbered pages, from 1. `at` says where in the reply the books are. */
export const homePage = family(
  (page: number) =>
    asyncProvider((ref) => ref.watch(api).homePage(page, ref.signal), {
      group: books.at('items'),
      restorable: true,
    }),
  { name: 'homePage' },
);

import { stateProvider } from 'headwaters';
import type { Author, Book, BookDetails } from '../../data/index.js';

export type OpenDialog =
  | { kind: 'add' }
  | { kind: 'edit'; book: Book | BookDetails }
  | { kind: 'delete'; book: Book }
  | { kind: 'rename'; author: Author }
  | { kind: 'outbox' };

/** Kept apart from the row that opened it, which may scroll away or leave its list meanwhile. */
export const openDialog = stateProvider((): OpenDialog | null => null, { name: 'openDialog' });

// Tells when two rows that wrap entities are plain repeats: they have the same entities, and equal data.
import { createSpeller } from '../../graph/index.js';
import type { Shape } from '../records/shape.js';
import { confirmedValue } from './confirmed-value.js';

export type Speller = (row: Shape) => string | undefined;

/** Makes the function that spells a row, so that plain repeats are spelled alike. */
export function createRowSpeller(): Speller {
  const spell = createSpeller();
  return (row) => {
    try {
      return spell([confirmedValue(row, ({ table, key }, locals) => [table.group.name, key, locals])]);
    } catch {
      // Circular data is like no other.
    }
  };
}

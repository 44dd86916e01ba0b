import type { CSSProperties, ReactNode } from 'react';
import type { Book } from '../../data/index.js';
import { lineLengthFor } from './lettering.js';

const PALETTES = 11;
const MOTIFS = 7;
/** As in "Title (Series, #2)", for which a cover has no room. */
const SERIES = / \([^()]*#[^()]*\)$/;

/** Drawn from the title, which unlike the id is the same before and after a new book is saved. */
export function Cover({ book }: { book: Book }): ReactNode {
  const hash = [...book.title].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)!) >>> 0, 7);
  const title = book.title.replace(SERIES, '');
  const fit = { '--line-length': lineLengthFor(title) } as CSSProperties;
  return (
    <div className="cover" data-palette={hash % PALETTES} data-motif={hash % MOTIFS} aria-hidden>
      <span className="cover-title" style={fit} data-text={title} />
      <span className="cover-author" data-text={book.author.name} />
    </div>
  );
}

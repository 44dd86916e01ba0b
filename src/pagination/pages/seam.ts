// Where cursors count rows, a row that leaves pulls the next page's rows back, and one that joins
// pushes the previous page's on. This finds the cursor at which a page still touches its neighbour.
import type { End } from '../../groups/extension/lists.js';
import type { Fetched, LoadedPage } from './loaded-page.js';
import type { Rows } from '../rows/rows.js';
import { opposite, signOf, type Window } from './window.js';

export interface Seam {
  readonly window: Window;
  readonly end: End;
  readonly rows: Rows;
  /** How many rows one step of the cursor passes. */
  readonly rowsPerStep: number;
  readonly lowestCursor: number;
  /** Whether to allow for pending runs, which the server may have applied already. */
  readonly countsPending: boolean;
}

/** The most rows by which the server's list may have shifted at the seam. */
function shiftAt({ window, end, rows, countsPending }: Seam, answer?: LoadedPage): number {
  const { shift, total, keys } = window.at(end)!;
  const { confirmed, pending } = rows;
  const way = end === 'end' ? 'left' : 'joined';
  const counted = confirmed[way] - shift[way] + (countsPending ? pending[way] : 0);
  // A total tells of rows outside the window better than a guess does, unless a newcomer masks them.
  const hasTotal = total !== undefined && confirmed.joined === shift.joined;
  const isInDoubt = end === 'end' && !hasTotal && window.hasMore('start');
  const guessed = isInDoubt ? (confirmed.removedBeyondWindow ?? 0) - (shift.removedBeyondWindow ?? 0) : 0;
  // It tells of other people's changes too. Without keys, though, repeats could not be dropped.
  const told =
    keys.length && keys.every((key) => key === undefined)
      ? 0
      : signOf(end) * ((total ?? NaN) - (answer?.total ?? NaN)) || 0;
  return Math.max(counted + guessed, window.hasMore(opposite(end)) ? told : Math.min(told, rows.count));
}

export async function fetchAtSeam(seam: Seam, fetch: (cursor: number) => Promise<Fetched>): Promise<Fetched> {
  const { window, end, rowsPerStep, lowestCursor } = seam;
  const { beyond, size } = window.at(end)!;
  const cursorAt = (steps: number): number =>
    Math.max((beyond[end] as number) - signOf(end) * steps, lowestCursor);
  // Beyond the window's far end lie rows that look new, so there it goes back a little at a time.
  const stride = window.hasMore(opposite(end)) ? Math.max(Math.floor((size - 1) / rowsPerStep), 1) : Infinity;
  const stepsAfter = (steps: number, answer?: LoadedPage): number =>
    Math.min(Math.ceil(shiftAt(seam, answer) / rowsPerStep), steps + stride);

  for (let steps = stepsAfter(0); ;) {
    const fetched = await fetch(cursorAt(steps));
    const inside = steps && stride < Infinity ? fromWindowOn(fetched, seam) : undefined;
    const further = stepsAfter(steps, fetched.page);
    if (inside || further <= steps || cursorAt(further) === cursorAt(steps)) return inside ?? fetched;
    steps = further;
  }
}

/** If a page overlaps the window, that page without the rows on the window's far side. */
function fromWindowOn(fetched: Fetched, { window, end }: Seam): Fetched | undefined {
  const known = new Set(window.pages.flatMap(({ keys }) => keys));
  const overlaps = fetched.page.keys.map((key) => key !== undefined && known.has(key));
  if (!overlaps.includes(true)) return;
  const bounds = end === 'end' ? [overlaps.indexOf(true)] : [0, overlaps.lastIndexOf(true) + 1];
  return { ...fetched, rows: fetched.rows.slice(...bounds) };
}

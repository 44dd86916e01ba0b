import { z } from 'zod';

// Each message completes the sentence "<field> must be …".

const MAX_TEXT_LENGTH = 500;

/** A title or a name. */
export const shortText = z
  .string(`text of 1 to ${MAX_TEXT_LENGTH} characters`)
  .trim()
  .min(1)
  .max(MAX_TEXT_LENGTH);

export function wholeNumber(lowest: number, highest?: number): z.ZodNumber {
  const range = highest === undefined ? `${lowest} or more` : `from ${lowest} to ${highest}`;
  return z
    .int(`a whole number, ${range}`)
    .min(lowest)
    .max(highest ?? Number.MAX_SAFE_INTEGER);
}

export const year = wholeNumber(-9999, 9999).nullable();

/** An id becomes one segment of a URL, where blank text and dots alone would vanish. */
export const id = z.custom<number | string>(
  (value) => Number.isSafeInteger(value) || (typeof value === 'string' && /[^\s.]/.test(value)),
  'a whole number or text that is not blank',
);

import type { Work } from '../shared/work.js';
import { badSnapshot, checksumOf } from '../snapshot/codec.js';

/** How many characters are summed without a pause. */
const STRETCH = 1_000_000;

/** Puts a line with its checksum in front of a text. */
export function* seal(text: string): Work<string> {
  let checksum: number | undefined;
  for (let start = 0; start < text.length; start += STRETCH) {
    checksum = checksumOf(text.slice(start, start + STRETCH), checksum);
    yield;
  }
  return `${checksum}\n${text}`;
}

/** The text that was sealed. Throws if it has changed. */
export function unseal(record: unknown): string {
  const sealed = typeof record === 'string' ? record : '';
  const end = sealed.indexOf('\n');
  const text = sealed.slice(end + 1);
  if (sealed.slice(0, end) !== String(checksumOf(text))) throw badSnapshot('has a record that is corrupt');
  return text;
}

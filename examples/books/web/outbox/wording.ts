import type { QueuedWrite } from 'headwaters/offline';
import type { BookChanges } from '../../data/index.js';
import type { Captioned } from '../../data/outbox.js';

const VERBS: Record<string, [plain: string, ongoing: string]> = {
  like: ['like', 'Liking'],
  unlike: ['unlike', 'Unliking'],
  edit: ['save', 'Saving'],
  add: ['add', 'Adding'],
  remove: ['delete', 'Deleting'],
  rename: ['rename', 'Renaming'],
};

/** A write in words, as in 'delete “Emma”' and 'Deleting “Emma”'. */
export function describe({ name, args, status }: QueuedWrite): { plain: string; ongoing: string } {
  // Another release of the app queued it, with arguments of its own.
  if (status === 'unknown') return { plain: `send “${name}”`, ongoing: `Sending “${name}”` };
  const { subject, isLiked } = args as Captioned & { isLiked?: boolean };
  const [plain, ongoing] = VERBS[isLiked === false ? 'unlike' : name]!;
  return { plain: `${plain} “${subject}”`, ongoing: `${ongoing} “${subject}”` };
}

/** What a person typed, by field. A refusal takes it off the page, so the outbox is the only place to copy it from. */
export function typedIn({ args, status }: QueuedWrite): [label: string, text: string][] {
  if (status === 'unknown') return [];
  const { changes, book, name } = args as { changes?: BookChanges; book?: BookChanges; name?: string };
  const { year, summary } = changes ?? book ?? {};
  const fields = { Name: name, Title: changes?.title, Year: year?.toString(), Summary: summary };
  return Object.entries(fields).filter((field): field is [string, string] => !!field[1]);
}

/** It will not be sent until somebody retries or discards it. */
export function isStuck({ status }: QueuedWrite): boolean {
  return status === 'failed' || status === 'unknown';
}

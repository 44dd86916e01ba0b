// What the log says of changes to entities.
import { getField, isSameData, type Change } from '../../groups/extension/records.js';
import type { Entry } from './log.js';
import { nameOf } from '../reading/survey.js';
import { counted, listed, preview, shorten } from '../reading/text.js';

/** More changes than this at once make one entry. */
const MAX_SEPARATE = 3;

const REASONS: Record<Change['source'], string> = {
  load: 'loaded',
  write: 'written',
  optimistic: 'changed optimistically',
  rollback: 'rolled back',
  cache: 'taken from a snapshot',
  tab: 'written in another tab',
};

function describeChange({ previous, value }: Change): string {
  if (!previous || !value) return value ? 'added' : 'removed';
  const names = [...new Set([...Object.keys(previous), ...Object.keys(value)])];
  const changed = names.filter((name) => !isSameData(getField(previous, name), getField(value, name)));
  const show = (name: string): string =>
    `${name}: ${preview(getField(previous, name), 32)} → ${preview(getField(value, name), 32)}`;
  return listed(changed.map(show));
}

function reasonFor({ entity, source }: Change, author: object | undefined): string {
  const run = source === 'optimistic' ? entity.overlay?.describe().at(-1)?.run : undefined;
  const name = run ?? (author as { label?: string } | undefined)?.label;
  return name ? `${REASONS[source]} by ${shorten(name, 80)}` : REASONS[source];
}

/** The changes are those of one commit to one group. */
export function entriesFor(changes: readonly Change[], author: object | undefined): Entry[] {
  const first = changes[0]!;
  const group = nameOf(first.entity.table);
  if (changes.length > MAX_SEPARATE) {
    const subject = `${group} ${listed(changes.map(({ entity }) => String(entity.key)))}`;
    const what = counted(changes.length, 'entity', 'entities');
    return [{ kind: first.source, subject, what, why: reasonFor(first, author) }];
  }
  return changes.map((change) => ({
    kind: change.source,
    subject: shorten(`${group} ${change.entity.key}`, 120),
    what: describeChange(change),
    why: reasonFor(change, author),
  }));
}

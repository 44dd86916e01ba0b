import { badge, html, note, table, type Child } from '../panel/dom.js';
import type { Log } from '../log/log.js';
import { matches, type Query, type View } from '../panel/view.js';

type Model = Log['entries'];

function clockTime(time: number): string {
  const date = new Date(time);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}

/** What changed and why, newest first. */
export class LogView implements View<Model> {
  readonly title: string = 'Log';

  constructor(readonly log: Log) {}

  read(query: Query): Model {
    return this.log.entries
      .filter(({ kind, subject, what, why }) => matches(query, kind, subject, what, why))
      .reverse();
  }

  draw(entries: Model): Child[] {
    if (!entries.length) return [note('No changes to show. The log starts when the inspector opens.')];
    const cells = entries.map(({ time, kind, subject, what, why }) => [
      html('time', {}, clockTime(time)),
      html('b', {}, badge(kind), ` ${subject}`),
      why,
      what && html('code', {}, what),
    ]);
    return [table(['Time', 'What', 'Why', 'Change'], cells)];
  }
}

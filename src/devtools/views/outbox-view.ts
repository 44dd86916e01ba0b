import type { Scope } from '../../graph/index.js';
import { badge, html, note, table, type Child } from '../panel/dom.js';
import { matches, type Query, type View } from '../panel/view.js';
import { queuesAround } from '../reading/queue.js';
import { counted, preview, shorten } from '../reading/text.js';

const MAX_ROWS = 100;

interface Model {
  readonly rows: { name: string; args: string; status: string; attempts: number; error: string }[];
  readonly total: number;
}

/** The writes that the outbox has yet to deliver, oldest first. */
export class OutboxView implements View<Model> {
  readonly title: string = 'Outbox';

  constructor(readonly scope: Scope) {}

  isOffered(): boolean {
    return queuesAround(this.scope).length > 0;
  }

  read(query: Query): Model {
    const writes = queuesAround(this.scope)
      .flatMap((queue) => queue.listed)
      .filter(({ name, status, args }) => !query.filter || matches(query, name, status, preview(args, 300)));
    const rows = writes.slice(0, MAX_ROWS).map(({ name, args, status, attempts, error }) => ({
      name: shorten(name, 80),
      args: preview(args, 300),
      status,
      attempts,
      error: error === undefined ? '' : preview(error, 200),
    }));
    return { rows, total: writes.length };
  }

  draw({ rows, total }: Model): Child[] {
    if (!total) return [note('No queued writes to show.')];
    const cells = rows.map(({ name, args, status, attempts, error }) => [
      html('b', {}, name),
      html('code', {}, args),
      html('span', {}, badge(status), attempts > 0 && ` ${counted(attempts, 'attempt')}`),
      error,
    ]);
    return [
      total > rows.length &&
        note(`The first ${rows.length} of ${counted(total, 'write')}. Filter to find one.`),
      table(['Write', 'Arguments', 'Status', 'Error'], cells),
    ];
  }
}

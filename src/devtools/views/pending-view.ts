import type { Scope } from '../../graph/index.js';
import { getField, type Entity } from '../../groups/index.js';
import { html, note, table, type Child } from '../panel/dom.js';
import { nameOf, scopesAround, tablesIn } from '../reading/survey.js';
import { counted, preview } from '../reading/text.js';
import { matches, type Query, type View } from '../panel/view.js';

const MAX_ROWS = 100;

interface Model {
  readonly rows: { entity: string; run: string; changes: string[] }[];
  readonly total: number;
}

/** A field from its confirmed value to the one that shows. A relation's value is internal, so it is only named. */
function describeField({ table, confirmed, value }: Entity, name: string): string {
  if (name.startsWith('(') || table.relationsByName.has(name) || !value) return name;
  const before = confirmed ? `${preview(getField(confirmed, name), 60)} → ` : '';
  return `${name}: ${before}${preview(getField(value, name), 60)}`;
}

/** The optimistic changes that may yet be taken back. */
export class PendingView implements View<Model> {
  readonly title: string = 'Optimistic';

  constructor(readonly scope: Scope) {}

  read(query: Query): Model {
    const tables = scopesAround(this.scope).flatMap(tablesIn);
    const layers = tables
      .flatMap(({ store, entities }) =>
        store.overlays ? [...entities.values()].filter(({ overlay }) => overlay) : [],
      )
      .flatMap((entity) =>
        (entity.overlay?.describe() ?? []).map((layer) => ({
          ...layer,
          entity,
          name: `${nameOf(entity.table)} ${entity.key}`,
        })),
      )
      .filter(({ name, run, fields }) => matches(query, name, run, ...fields));
    const rows = layers.slice(0, MAX_ROWS).map(({ entity, name, run, fields }) => ({
      entity: name,
      run,
      changes: fields.map((field) => describeField(entity, field)),
    }));
    return { rows, total: layers.length };
  }

  draw({ rows, total }: Model): Child[] {
    if (!total) return [note('No optimistic changes to show.')];
    const cells = rows.map(({ entity, run, changes }) => [
      html('b', {}, entity),
      html('code', {}, changes.join(', ')),
      run,
    ]);
    return [
      total > rows.length &&
        note(`The first ${rows.length} of ${counted(total, 'change')}. Filter to find one.`),
      table(['Entity', 'Confirmed → showing', 'Run'], cells),
    ];
  }
}

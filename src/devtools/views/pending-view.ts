import type { Fields, Scope } from '../../graph/index.js';
import { entitiesIn, getField, type Entity, type Shape, type Table } from '../../groups/extension/records.js';
import { confirmedValue } from '../../groups/extension/snapshots.js';
import { html, note, table, type Child } from '../panel/dom.js';
import { nameOf, scopesAround, tablesIn } from '../reading/survey.js';
import { counted, listed, preview } from '../reading/text.js';
import { matches, type Query, type View } from '../panel/view.js';

const MAX_ROWS = 100;

interface Model {
  readonly rows: { entity: string; run: string; changes: string[] }[];
  readonly total: number;
}

/** A relation shows as the entities that it points at, by group, since two groups may have one id. */
function describeValue(table: Table, fields: Fields, name: string): string {
  if (!table.relationsByName.has(name)) return preview(getField(fields, name), 60);
  const shape = table.storedField(fields, name) as Shape;
  const related = entitiesIn(shape).map((entity) => `${entity.table.group.name} ${entity.key}`);
  return listed(related) || preview(confirmedValue(shape, String), 60);
}

/** A field from its confirmed value to the one that shows. */
function describeField({ table, confirmed, shown, isVisible }: Entity, name: string): string {
  if (name.startsWith('(') || !isVisible || !shown) return name;
  const before = confirmed ? `${describeValue(table, confirmed, name)} → ` : '';
  return `${name}: ${before}${describeValue(table, shown, name)}`;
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

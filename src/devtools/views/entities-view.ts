import type { Fields, Scope } from '../../graph/index.js';
import { Entity, type Table } from '../../groups/extension/records.js';
import { badge, html, note, table, type Child } from '../panel/dom.js';
import { nameOf, scopesAround, tablesIn } from '../reading/survey.js';
import { counted, listed, preview, shorten } from '../reading/text.js';
import type { Query, View } from '../panel/view.js';

const MAX_ROWS = 100;
const SEARCHED_LENGTH = 1000;

interface Row {
  readonly id: string;
  readonly value: string;
  readonly holders: string;
  readonly isOptimistic: boolean;
}

interface Model {
  readonly groups: { key: string; name: string; count: number }[];
  readonly chosen: string | undefined;
  readonly rows: Row[];
}

function holdersOf(entity: Entity): string {
  const names = entity.retainers.map((owner) => {
    if (owner instanceof Entity) return `${owner.table.group.name} ${owner.key}`;
    // Only what keeps a written entity for a while has no label.
    return (owner as { label?: string }).label ?? 'a recent write';
  });
  if (entity.table.pins) names.push(`${entity.table.group.name}.all`);
  return listed(names, 6) || 'nobody';
}

/** Each group's entities, and who holds them. */
export class EntitiesView implements View<Model> {
  readonly title: string = 'Entities';
  /** An entity's value is replaced and never changed, so each is spelled out once for all searches. */
  readonly #texts = new WeakMap<Fields, string>();

  constructor(readonly scope: Scope) {}

  read({ filter, chosen }: Query): Model {
    const tables = scopesAround(this.scope).flatMap(tablesIn);
    const found = tables.map((each) => this.#find(each, filter));
    const groups = tables.map((each, index) => ({
      key: `${index}`,
      name: nameOf(each),
      count: found[index]!.length,
    }));
    const group = groups.find(({ key }) => key === chosen) ?? groups.find(({ count }) => count) ?? groups[0];
    const rows = (found[Number(group?.key)] ?? []).slice(0, MAX_ROWS).map((entity) => ({
      id: shorten(String(entity.key), 80),
      value: preview(entity.value, 300),
      holders: holdersOf(entity),
      isOptimistic: !!entity.overlay,
    }));
    return { groups, chosen: group?.key, rows };
  }

  draw({ groups, chosen, rows }: Model): Child[] {
    const total = groups.find(({ key }) => key === chosen)?.count;
    if (total === undefined) return [note('No group is in use.')];
    const choices = groups.map(({ key, name, count }) =>
      html(
        'button',
        {
          role: 'option',
          'data-key': key,
          'aria-selected': key === chosen,
          tabindex: key === chosen ? 0 : -1,
        },
        `${name} `,
        html('small', {}, count.toLocaleString('en')),
      ),
    );
    const cells = rows.map(({ id, value, holders, isOptimistic }) => [
      html('b', {}, `${id} `, isOptimistic && badge('optimistic')),
      html('code', {}, value),
      holders,
    ]);
    return [
      html('div', { class: 'choices', role: 'listbox', 'aria-label': 'Groups' }, ...choices),
      total > rows.length &&
        note(`The first ${rows.length} of ${counted(total, 'entity', 'entities')}. Filter to find one.`),
      total ? table(['Id', 'Value', 'Held by'], cells) : note('No entities to show.'),
    ];
  }

  /** The entities that show and match, with the one whose id is the filter first. */
  #find({ entities }: Table, filter: string): Entity[] {
    const found: Entity[] = [];
    for (const entity of entities.values()) {
      if (!entity.value) continue;
      if (filter && String(entity.key).toLowerCase() === filter) found.unshift(entity);
      else if (!filter || this.#textOf(entity.value).includes(filter)) found.push(entity);
    }
    return found;
  }

  #textOf(value: Fields): string {
    if (!this.#texts.has(value)) this.#texts.set(value, preview(value, SEARCHED_LENGTH).toLowerCase());
    return this.#texts.get(value)!;
  }
}

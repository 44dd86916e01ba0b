import { check, isObject, isPlainObject, type Fields, type Recipe } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import type { Entity, Statement } from '../records/entity.js';
import { append, copyFields } from '../records/fields.js';
import type { GroupDefinition } from '../api/group.js';
import { checkedKey, isId, toKey } from '../records/ids.js';
import { Intake } from '../normalise/normaliser.js';
import { changesBy } from './recipe-changes.js';
import type { Table } from '../records/table.js';
import { confirmedView, expandWith } from '../denormalise/views.js';
import { aimAt, write, type Redo } from './write.js';

interface Edit {
  readonly entity: Entity;
  readonly change: Fields | Recipe<Fields>;
  readonly isOptimistic: boolean;
}

export function update(group: GroupDefinition, target: unknown, id: Id, change: unknown): Fields | undefined {
  const aim = aimAt(target, group);
  const { table, isOptimistic } = aim;
  const entity = table?.lookUp(checkedKey(id, group));
  const isRecipe = typeof change === 'function';
  const isValid = isRecipe || (isObject(change) && !Array.isArray(change));
  check(isValid, 'A change', 'an object of fields or a recipe');
  if (!entity || !(entity.isVisible || (!isOptimistic && entity.status === 'present'))) return;

  if (!isOptimistic && needsNoIntake(change, entity.table)) {
    const version = entity.table.versionAfter(entity.confirmed, change);
    write(aim, [{ entity, fields: { ...change }, presence: undefined, version, depth: 0, isWeak: false }]);
  } else {
    const edit: Edit = { entity, change: change as Edit['change'], isOptimistic };
    const statements = read(edit, isOptimistic ? entity.view! : confirmedView(entity));
    write(aim, statements, isRecipe && isOptimistic ? { redo: redoOf(edit) } : undefined);
  }
  return entity.value;
}

/** The usual change has no id to check, no relation to follow and no object to copy. */
function needsNoIntake(change: unknown, { idField, relationsByName }: Table): change is Fields {
  if (!idField || !isPlainObject(change)) return false;
  for (const name in change) {
    if (name === idField || relationsByName.has(name) || isObject(change[name])) return false;
  }
  return true;
}

function read(
  { entity, change, isOptimistic }: Edit,
  view: Fields,
  instead?: Map<Entity, Fields>,
): Statement[] {
  const { current, table } = entity;
  const changes = typeof change === 'function' ? changesBy(change, view) : change;
  checkSameId(current, view, changes);
  const intake = new Intake({
    label: table.group.name,
    seal: table.store.seal,
    against: isOptimistic ? 'shown' : 'confirmed',
    isEdit: true,
    clears: true,
    instead,
  });
  return append(intake.statements, intake.patch(current, changes));
}

/** A recipe may change related entities too, and each of those can be asked to start from another base. */
function redoOf(edit: Edit): Redo {
  const { entity } = edit;
  const shown = entity.shown!;
  return (changed, base) => {
    const instead = new Map([[entity.current, shown]]).set(changed, base);
    const statements = read(edit, expandWith(entity.current, instead), instead);
    return statements.findLast((each) => each.entity === changed)?.fields ?? {};
  };
}

function checkSameId({ table }: Entity, base: Fields, changes: Fields): void {
  const { idField } = table;
  if (idField && !Object.hasOwn(changes, idField)) return;
  const id = table.idOf(copyFields({ ...base, ...changes }, base));
  const entity = isId(id) ? table.find(toKey(id)) : undefined;
  const isSame = entity && entity === table.find(toKey(table.idOf(base)));
  check(isSame, `The id in an update of ${table.group.name}`, 'unchanged (use `put` with `replaces`)');
}

import { check, type Fields, type Recipe } from '../../graph/index.js';
import { confirmedView, expandWith } from '../denormalise/views.js';
import { normalise } from '../normalise/normalise.js';
import type { Entity } from '../records/entity.js';
import { copyFields } from '../records/fields.js';
import { isId, toKey, type Key } from '../records/ids.js';
import type { Arrival } from '../records/stamps.js';
import type { Aim, Redo } from './aim.js';
import { changesBy } from './recipe-changes.js';
import { Write, writeOptions } from './write.js';

/** What `update` was asked to do. */
export interface Edit {
  readonly aim: Aim;
  readonly change: Fields | Recipe<Fields>;
  /** The replaced id by which it named the entity. */
  readonly oldKey?: Key | undefined;
  /** Fields that may have this change in them already. */
  readonly answered?: readonly string[];
}

/** The entity as an edit sees it. */
export function baseOf(entity: Entity, { isOptimistic }: Aim): Fields {
  return isOptimistic && !entity.isGone ? entity.view! : confirmedView(entity);
}

export function applyEdit(entity: Entity, edit: Edit, arrival?: Arrival): void {
  const { aim, change, oldKey } = edit;
  const isRecipe = typeof change === 'function';
  const changes = changesOf(entity, edit, isRecipe ? baseOf(entity, aim) : undefined);
  const write = new Write(aim, { entity, changes, oldKey }, arrival);
  if (isRecipe && aim.isOptimistic) write.redo = redoOf(entity, edit);
  write.answered = edit.answered;
  write.make();
}

function changesOf(entity: Entity, { aim, change, answered }: Edit, base: Fields | undefined): Fields {
  let changes = typeof change === 'function' ? changesBy(change, base!) : change;
  const { idField, relationsByName } = entity.table;
  // A layer keeps an answered field, since its run's reply is then known to be about it.
  const omitted = answered?.filter((name) => !aim.isOptimistic || relationsByName.has(name));
  if (omitted?.length)
    changes = Object.fromEntries(Object.entries(changes).filter(([name]) => !omitted.includes(name)));
  if (!idField || Object.hasOwn(changes, idField)) checkSameId(entity, base ?? baseOf(entity, aim), changes);
  return aim.isOptimistic ? aim.run!.revise(changes) : changes;
}

/** A recipe may change related entities too, and each of those can be asked to start from another base. */
function redoOf(entity: Entity, edit: Edit): Redo {
  const shown = entity.shown ?? entity.confirmed!;
  return (changed, base) => {
    const { current } = entity;
    const instead = new Map([[current, shown]]).set(changed, base);
    const changes = changesOf(current, edit, expandWith(current, instead));
    const { statements } = normalise(
      { entity: current, changes },
      { ...writeOptions(edit.aim, true), instead },
    );
    return statements.filter((each) => each.entity === changed).at(-1)?.fields ?? {};
  };
}

function checkSameId({ table }: Entity, base: Fields, changes: Fields): void {
  const id = table.idOf(copyFields({ ...base, ...changes }, base));
  const entity = isId(id) ? table.find(toKey(id)) : undefined;
  const isSame = entity && entity === table.find(toKey(table.idOf(base)));
  check(isSame, `The id in an update of ${table.group.name}`, 'unchanged (use `put` with `replaces`)');
}

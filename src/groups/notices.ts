import type { Entity, Keeper } from './records/entity.js';
import { append } from './records/fields.js';

/** A keeper, and those of its entities that a commit has changed. */
export interface Notice {
  readonly keeper: Keeper;
  readonly changed: Entity[];
}

/** One commit's notices, one for each keeper. A `Map` would take a tenth of a small update's time. */
export class Notices {
  list: Notice[] = [];

  add(keeper: Keeper, entity: Entity): void {
    // The index may be from an earlier commit, and then leads to another keeper's notice or to none.
    const notice = this.list[keeper.noticeIndex];
    if (notice?.keeper === keeper) notice.changed.push(entity);
    else {
      keeper.noticeIndex = this.list.length;
      this.list = append(this.list, { keeper, changed: [entity] });
    }
  }
}

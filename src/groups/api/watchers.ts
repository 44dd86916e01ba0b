// Looks at a group that make no request: `entity`, `all` and `changes`.
import { Observable } from 'rxjs';
import {
  Definition,
  Node,
  keyedFamily,
  type BuildRef,
  type Fields,
  type Queued,
  type Ref,
  type Scope,
  type Service,
} from '../../graph/index.js';
import type { GroupUpdate, Id } from '../public-types.js';
import { feedOf, type ChangeListener } from '../changes/feed.js';
import { coalesce, toUpdate } from '../changes/updates.js';
import type { Entity, Retainer } from '../records/entity.js';
import { isSameList } from '../records/fields.js';
import { checkedKey } from '../records/ids.js';
import type { GroupSchema } from '../records/route.js';
import type { Change } from '../records/statement.js';
import { collectorOf, ownRecordFor, release } from '../retention/collector.js';
import { tableOf } from '../tables.js';

/** Equal ids are one member of a family, whatever their type. */
export function spellId(id: Id, group: GroupSchema): string {
  const key = checkedKey(id, group);
  return typeof key === 'number' ? String(key) : JSON.stringify(key);
}

/** A provider with its own state wherever the group is isolated. */
function watcher(
  group: GroupSchema,
  name: string | undefined,
  build: (ref: BuildRef) => unknown,
  equals?: typeof isSameList,
): Definition {
  const options = { name: name!, dependencies: [group as never], equals };
  return new Definition({ Node, build: (ref: Ref) => build(ref as BuildRef), options });
}

/** Providers of something about one entity. */
export function entityFamily(
  group: GroupSchema,
  name: string,
  read: (entity: Entity) => unknown,
): (id: Id) => Definition {
  const create = (id: Id): Definition =>
    watcher(group, undefined, (ref) => {
      const table = tableOf(ref.scope, group);
      const key = checkedKey(id, group);
      // A replaced id may yet be a new entity's, so its own record is followed as well.
      const records = [table.lookUp(key) ?? ownRecordFor(table, key), ownRecordFor(table, key)];
      const retainer: Retainer & { label: string } = {
        label: ref.node.label,
        markChanged: () => ref.node.expire(),
        replace(_, real) {
          records.push(real);
          real.addRetainer(retainer);
        },
      };
      for (const record of records) record.addRetainer(retainer);
      ref.onDispose(() => records.forEach((record) => release(record, retainer)));
      return read(records[0]!);
    });
  return keyedFamily(create, `${group.name}.${name}`, ([id]) => spellId(id, group));
}

export function allProvider(group: GroupSchema): Definition {
  return watcher(
    group,
    `${group.name}.all`,
    (ref) => {
      const table = tableOf(ref.scope, group);
      const listener: ChangeListener = { hear: () => ref.node.expire() };
      table.pins++;
      for (const supply of table.suppliers) supply();
      feedOf(table).listeners.add(listener);
      ref.onDispose(() => {
        feedOf(table).listeners.delete(listener);
        table.pins--;
        collectorOf(table.store).reviewTable(table);
      });
      const values: Fields[] = [];
      for (const { value } of table.entities.values()) if (value) values.push(value);
      return table.store.seal(values);
    },
    isSameList,
  );
}

export function changesOf(group: GroupSchema, scope: Scope): Observable<readonly GroupUpdate<Fields>[]> {
  return new Observable((subscriber) => {
    if (scope.isDisposed) return subscriber.complete();
    const table = tableOf(scope, group);
    let inbox: Change[] = [];
    const follower: ChangeListener & Queued & Service = {
      label: `${group.name}.changes`,
      isQueued: false,
      hear(changes) {
        for (const change of changes) inbox.push(change);
        scope.scheduler.enqueue(follower);
      },
      deliver() {
        if (inbox.length) subscriber.next(coalesce(inbox.splice(0)).map(toUpdate));
      },
      clear(isDisposing) {
        inbox = [];
        if (isDisposing) subscriber.complete();
      },
    };
    feedOf(table).listeners.add(follower);
    scope.services.set(follower, follower);
    return () => {
      feedOf(table).listeners.delete(follower);
      scope.services.delete(follower);
    };
  });
}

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
import { coalesce, toUpdate, type Audience, type Change } from '../changes/updates.js';
import type { Keeper } from '../records/entity.js';
import { isSameList } from '../records/fields.js';
import type { GroupDefinition } from './group.js';
import { checkedKey } from '../records/ids.js';
import { tableOf } from '../records/store.js';

/** Equal ids are one member of a family, whatever their type. */
export function spellId(id: Id, group: GroupDefinition): string {
  const key = checkedKey(id, group);
  return typeof key === 'number' ? String(key) : JSON.stringify(key);
}

/** A provider with its own state wherever the group is isolated. */
function watcher(
  group: GroupDefinition,
  name: string | undefined,
  build: (ref: BuildRef) => unknown,
  equals?: typeof isSameList,
): Definition {
  const options = { name: name!, dependencies: [group as never], equals };
  return new Definition({ Node, build: (ref: Ref) => build(ref as BuildRef), options });
}

export function entityFamily(group: GroupDefinition): (id: Id) => Definition {
  const create = (id: Id): Definition =>
    watcher(group, undefined, (ref) => {
      const table = tableOf(ref.scope, group);
      let entity = table.lookUp(checkedKey(id, group)) ?? table.ensure(checkedKey(id, group));
      const keeper: Keeper & { label: string } = {
        label: ref.node.label,
        noticeIndex: 0,
        refresh: () => ref.node.expire(),
        replace: (_, real) => (entity = real).addOwner(keeper),
      };
      entity.addOwner(keeper);
      ref.onDispose(() => entity.removeOwner(keeper));
      return entity.value;
    });
  return keyedFamily(create, `${group.name}.entity`, ([id]) => spellId(id, group));
}

export function allProvider(group: GroupDefinition): Definition {
  return watcher(
    group,
    `${group.name}.all`,
    (ref) => {
      const table = tableOf(ref.scope, group);
      for (const supply of table.suppliers) supply();
      const audience: Audience = { hear: () => ref.node.expire() };
      table.audience.add(audience);
      table.pins++;
      ref.onDispose(() => {
        table.audience.delete(audience);
        table.pins--;
        // A rebuild pins the table again before then.
        ref.scope.scheduler.atTickEnd(table.reviewAll);
      });
      const values: Fields[] = [];
      for (const { value } of table.entities.values()) if (value) values.push(value);
      return table.store.seal(values);
    },
    isSameList,
  );
}

export function changesOf(group: GroupDefinition, scope: Scope): Observable<readonly GroupUpdate<Fields>[]> {
  return new Observable((subscriber) => {
    if (scope.isDisposed) return subscriber.complete();
    const table = tableOf(scope, group);
    let inbox: Change[] = [];
    const follower: Audience & Queued & Service = {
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
    table.audience.add(follower);
    scope.services.set(follower, follower);
    return () => {
      table.audience.delete(follower);
      scope.services.delete(follower);
    };
  });
}

import { Opaque, check, isPlainObject, type Attachable, type Fields, type Node } from '../../graph/index.js';
import type { Where } from '../membership/condition.js';
import { BoundProvider, type ProviderBinding } from '../providers/bound-provider.js';
import { copyData } from '../records/fields.js';
import type { GroupSchema } from '../records/route.js';

/** A binding: where a provider's entities are, and the rules of its lists. Each method gives a new one. */
export class Binder extends Opaque implements Attachable, ProviderBinding {
  /** Its group, or for a mix something that needs them all. */
  declare readonly group: object;
  declare readonly groups: readonly GroupSchema[];
  declare readonly groupOf: ProviderBinding['groupOf'];
  declare readonly form: ProviderBinding['form'];
  declare readonly locals: readonly string[] | undefined;
  declare readonly isWhole: boolean | undefined;
  declare readonly isNullable: boolean | undefined;
  declare readonly rule: Where | undefined;
  readonly path: readonly string[] = [];

  at(path: string): Binder {
    check(
      typeof path === 'string' && /^([^.]+(\.[^.]+)*)?$/.test(path),
      'A path',
      "names with dots between, as in 'hits.book'",
    );
    return this.with({ path: path ? path.split('.') : [] });
  }

  where(matches: NonNullable<Where['test']> | Fields, { insert = 'start' }: Partial<Where> = {}): Binder {
    const isTest = typeof matches === 'function';
    check(isTest || isPlainObject(matches), "where's first argument", 'a function, or an object of fields');
    const isKnown =
      insert === 'start' || insert === 'end' || insert === false || typeof insert === 'function';
    check(isKnown, '`insert`', "'start', 'end', false or a comparator");
    const { test, fields = [] } = this.rule ?? {};
    if (isTest) {
      const both = test ? (entity: Fields) => test(entity) && matches(entity) : matches;
      return this.with({ rule: { test: both, fields, insert } });
    }
    const values = Object.entries(
      copyData(matches, undefined, { label: 'where', seal: (value) => value }) as Fields,
    );
    check(
      values.every(([, value]) => typeof value !== 'function'),
      "Each field in where's first argument",
      'the value that it must have (for any other test, pass a function in place of the object)',
    );
    return this.with({ rule: { test, fields: [...fields, ...values], insert } });
  }

  local(...fields: string[]): Binder {
    const ids = this.groups.map(({ options }) => options.id ?? 'id');
    check(
      fields.every((field) => typeof field === 'string' && !ids.includes(field)),
      'A local field',
      'the name of a field other than the id',
    );
    return this.with({ locals: [...(this.locals ?? []), ...fields] });
  }

  whole(): Binder {
    return this.with({ isWhole: true });
  }

  orNull(): Binder {
    return this.with({ isNullable: true });
  }

  asRecord(): Binder {
    return this.with({ form: 'record' });
  }

  asKeys(): Binder {
    return this.with({ form: 'keys' });
  }

  attach(node: Node, bindings: readonly this[]): BoundProvider {
    return new BoundProvider(node, bindings);
  }

  with(changes: Partial<Binder>): Binder {
    const { group, groups, groupOf, path, form, locals, isWhole, isNullable, rule } = this;
    return Object.assign(
      new Binder(),
      { group, groups, groupOf, path, form, locals, isWhole, isNullable, rule },
      changes,
    );
  }
}

import { check, checkFunction, type Attachable, type Fields, type Node } from '../../graph/index.js';
import type { GroupDefinition } from './group.js';
import { Holder } from '../providers/bound-provider.js';
import type { Leaf } from '../records/route.js';

export interface Where {
  readonly matches: (entity: Fields) => unknown;
  readonly insert: 'start' | 'end' | false | ((a: Fields, b: Fields) => number);
}

/** A binding: where a provider's entities are, and the rules of its lists. Each method gives a new one. */
export class Binder implements Attachable {
  declare readonly group: GroupDefinition;
  readonly path: readonly string[] = [];
  readonly form: Leaf['form'];
  readonly locals: readonly string[] | undefined;
  readonly rule: Where | undefined;

  where(matches: Where['matches'], { insert = 'start' }: Partial<Where> = {}): Binder {
    checkFunction(matches, "where's first argument");
    const isKnown =
      insert === 'start' || insert === 'end' || insert === false || typeof insert === 'function';
    check(isKnown, '`insert`', "'start', 'end', false or a comparator");
    const earlier = this.rule?.matches;
    return this.with({
      rule: { matches: earlier ? (entity) => earlier(entity) && matches(entity) : matches, insert },
    });
  }

  local(...fields: string[]): Binder {
    const id = this.group.options.id ?? 'id';
    check(
      fields.every((field) => typeof field === 'string' && field !== id),
      'A local field',
      'the name of a field other than the id',
    );
    return this.with({ locals: [...(this.locals ?? []), ...fields] });
  }

  asRecord(): Binder {
    return this.with({ form: 'record' });
  }

  asKeys(): Binder {
    return this.with({ form: 'keys' });
  }

  attach(node: Node, bindings: readonly this[]): Holder {
    return new Holder(node, bindings);
  }

  protected with(changes: Partial<Binder>): Binder {
    const { group, path, form, locals, rule } = this;
    return Object.assign(new Binder(), { group, path, form, locals, rule }, changes);
  }
}

import { checkOptions, type Options } from '../api/options.js';
import type { Override, Ref } from '../api/types.js';
import { Opaque } from '../data/opaque.js';
import { check, checkFunction } from '../errors.js';
import type { Attachable, Invalidatable, Seed } from './extension.js';
import type { Node } from './node.js';
import type { Scope } from './scope.js';
import { Selection } from './selection.js';

export type NodeClass = new (scope: Scope, definition: Definition, blueprint: Blueprint) => Node;
export type Build = (ref: Ref) => unknown;

/** How a provider makes its state. An override changes this and nothing else. */
export interface Blueprint {
  /** Without one, the notifier's class says. */
  readonly Node?: NodeClass;
  readonly build: Build;
  readonly options: Options;
  readonly createNotifier?: () => object;
  /** May answer in place of the first build. */
  readonly seed?: ((node: Node) => Seed | undefined) | undefined;
  /** The state that `overrideWithValue` gave. */
  readonly fixed?: { readonly state: unknown } | undefined;
}

/** An override of a provider, a family or a group. A group's has no blueprint: it only isolates. */
export class Replacement extends Opaque implements Override {
  readonly kind = 'override';

  constructor(
    readonly owner: object,
    readonly key: string,
    readonly blueprintFor?: (definition: Definition) => Blueprint,
  ) {
    super();
  }
}

const NONE: readonly never[] = [];

/** Checks a blueprint, and gives its bindings. */
function checkedBindings({ build, options }: Blueprint): readonly Attachable[] {
  checkOptions(options);
  checkFunction(build, "A provider's build");
  const { group = NONE, dependencies = NONE } = options;
  const bindings = (Array.isArray(group) ? group : [group]) as Attachable[];
  check(
    bindings.every((binding) => binding?.attach),
    'group',
    'a group, a binding or an array of them',
  );
  check(
    Array.isArray(dependencies) && dependencies.every((each?: Invalidatable) => each?.invalidateIn),
    'dependencies',
    'an array of providers and families',
  );
  return bindings;
}

/** A provider. It holds no state: a container does, under the pair of `owner` and `key`. */
export class Definition extends Selection implements Invalidatable {
  override readonly definition: Definition = this;
  /** The provider itself, or the family that it is a member of. */
  owner: object = this;
  /** A member's arguments, spelled out. */
  key: string = '';
  name: string | undefined;
  /** The name for messages. */
  label: string;

  /** `bindings` is given for a copy, whose blueprint has been checked. */
  constructor(
    readonly blueprint: Blueprint,
    readonly bindings: readonly Attachable[] = checkedBindings(blueprint),
  ) {
    super(undefined as never);
    this.name = blueprint.options.name;
    this.label = this.name ?? 'provider';
  }

  /** What a child container must override to get its own state of this provider. */
  get needs(): readonly object[] {
    return [...(this.blueprint.options.dependencies ?? []), ...this.bindings.map(({ group }) => group)];
  }

  overrideWithValue(state: unknown): Override {
    return this.override({ build: () => state, fixed: { state } });
  }

  overrideWith(build: Build): Override {
    checkFunction(build, "An override's build");
    return this.override({ build });
  }

  createNode(scope: Scope, blueprint: Blueprint): Node {
    const notifier = blueprint.createNotifier?.();
    const Kind = blueprint.Node ?? (notifier?.constructor as { Node?: NodeClass } | undefined)?.Node;
    check(Kind, `The notifier of ${this.label}`, 'a Notifier, an AsyncNotifier or a PaginatedNotifier');
    return Object.assign(new Kind(scope, this, blueprint), { notifier });
  }

  invalidateIn(scope: Scope): void {
    scope.root.outdateSeeds?.(this.owner, this.key);
    scope.find(this)?.invalidate();
  }

  protected override(changes: Partial<Blueprint>): Override {
    const blueprint = { ...this.blueprint, seed: undefined, ...changes };
    return new Replacement(this.owner, this.key, () => blueprint);
  }
}

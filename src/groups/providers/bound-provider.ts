// A grouped provider's side of the store: it takes entities out of the provider's value, and
// puts the latest ones back when the value is next wanted.
import {
  HeadwatersError,
  Withheld,
  type Attachment,
  type Fields,
  type Node,
  type Origin,
} from '../../graph/index.js';
import { feedOf } from '../changes/feed.js';
import type { Trail } from '../changes/feedback.js';
import { historiesOf } from '../changes/histories.js';
import { FEW_CHANGES, render } from '../denormalise/render.js';
import { ShownViewer } from '../denormalise/views.js';
import type { Where } from '../membership/condition.js';
import { Hook } from '../membership/hook.js';
import type { ListOwner, ListWindow } from '../membership/list-owner.js';
import { pruneRows } from '../membership/removal.js';
import { dropRepeats } from '../membership/repeats.js';
import { Rule } from '../membership/rule.js';
import { substitute } from '../merge/replace.js';
import { reconcile } from '../normalise/reconcile.js';
import type { GroupListener } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import { append } from '../records/fields.js';
import { Route, createLeaf, type BindingSchema } from '../records/route.js';
import { Collection, type Shape } from '../records/shape.js';
import type { Change } from '../records/statement.js';
import { storeOf, type Store } from '../records/store.js';
import type { Table } from '../records/table.js';
import { collectionsIn, entitiesIn, subjectOf } from '../records/walk.js';
import { RetainedEntities } from '../retention/retained-entities.js';
import { tableOf } from '../tables.js';
import { Landing, type Parcel } from './landing.js';
import { Load } from './load.js';

export interface ProviderBinding extends BindingSchema {
  readonly rule: Where | undefined;
}

class BoundProviders extends Set<BoundProvider> {
  constructor() {
    super();
  }
}

/** The providers that are bound to a table's group. */
export function providersOf(table: Table): Set<BoundProvider> {
  return table.extension(BoundProviders);
}

export class BoundProvider extends RetainedEntities implements Attachment, ListOwner {
  readonly store: Store;
  readonly tables: Table[] = [];
  readonly route: Route = new Route();
  readonly rules: Rule[] = [];
  readonly hook: Hook | undefined;
  shape: Shape;
  /** Counts the times that the shape may have changed. */
  revision = 0;
  viewer: ShownViewer;
  window: ListWindow | undefined;
  isLanding = false;
  /** The load in flight. */
  load: Load | undefined;

  /** The entities that have changed since the last render, unless anything may have. */
  #changed: Entity[] | undefined;
  /** Its caller renders it when a value has landed, so marks need not reach the node. */
  #isAccepting = false;
  #hasAccepted = false;
  #mayRetainTooMuch = false;
  #output: unknown;

  constructor(
    readonly node: Node,
    bindings: readonly ProviderBinding[],
  ) {
    super();
    this.store = storeOf(node.scope);
    this.viewer = new ShownViewer(this.store.seal, 0);
    for (const binding of bindings) {
      const leaf = createLeaf(binding, (group) => tableOf(node.scope, group));
      this.route.add(binding.path, leaf, node.label);
      for (const table of leaf.tables) if (!this.tables.includes(table)) this.tables.push(table);
      if (binding.rule) this.rules.push(new Rule(this, leaf, binding.path, binding.rule));
    }
    const notifier = node.notifier as GroupListener<Fields> | undefined;
    if (notifier?.handleGroupUpdate) this.hook = new Hook(this, notifier);
    this.#register('add');
  }

  get label(): string {
    return this.node.label;
  }

  loadStarted(): void {
    const { node } = this;
    this.loadEnded();
    if (node.isAsync) this.load = new Load(this, (node.cause ?? node.scheduler.cause) as Trail | undefined);
  }

  loadEnded(): void {
    this.load?.close();
    this.load = undefined;
  }

  accept(value: unknown, origin: Origin): unknown {
    const isBuilt = origin === 'build' || origin === 'event';
    const load = isBuilt ? this.load : undefined;
    const isEdit = origin === 'assignment' || (isBuilt && !load && this.#hasAccepted);
    this.land({
      value,
      origin,
      load,
      isEdit,
      isAddition: false,
      place: (shape) => this.#adopt(shape, isEdit),
    });
    this.#hasAccepted = true;
    this.#changed = undefined;
    return this.render();
  }

  /** Takes a value in. The caller must then `render`. */
  land(parcel: Parcel): void {
    this.#isAccepting = true;
    try {
      new Landing(this, parcel).land();
      this.revision++;
    } finally {
      this.#isAccepting = this.isLanding = false;
    }
  }

  /**
   * Applies the rules and the hook to changes that the value may not know of. `sent` has its rows as
   * they were given. With `gained`, the hook has been told already about all other rows.
   */
  catchUp(
    missed: readonly Change[],
    sent: Map<Entity, Fields> = new Map(),
    gained?: readonly Entity[],
  ): void {
    const histories = historiesOf(missed);
    for (const rule of this.rules) this.node.scope.guard(() => rule.catchUp(histories, sent));
    this.hook?.catchUp(
      [...new Set(gained ?? histories.keys())].flatMap((entity) => histories.get(entity) ?? []),
    );
  }

  watching({ attachment, label }: Node): void {
    const shared =
      attachment instanceof BoundProvider && attachment.tables.find((table) => this.tables.includes(table));
    if (!shared) return;
    throw new HeadwatersError(
      'group-loop',
      `${this.label} watches ${label}, and both are bound to ${shared.group.name}. ` +
        `Drop \`group\` from ${this.label}: watching keeps it in step.`,
    );
  }

  detach(): void {
    this.loadEnded();
    this.#register('delete');
    this.shape = this.#output = undefined;
    this.retainOnly([]);
  }

  markChanged(entity: Entity): void {
    const changed = this.#changed;
    this.#changed = changed && changed.length < FEW_CHANGES ? append(changed, entity) : undefined;
    if (!this.#isAccepting) this.node.markPatch();
  }

  markRowsMoved(): void {
    this.#changed = undefined;
    this.revision++;
    if (!this.#isAccepting && this.node.attachment === this) this.node.markPatch();
  }

  markRowsLeft(): void {
    this.#mayRetainTooMuch = true;
    this.markRowsMoved();
  }

  prune(entity: Entity): void {
    pruneRows(this.shape, entity);
    this.markRowsLeft();
  }

  override replace(temporary: Entity, real: Entity): void {
    super.replace(temporary, real);
    this.shape = substitute(this.shape, temporary, real);
    this.window?.replaced(temporary, real);
    this.markRowsLeft();
  }

  flush(): void {
    if (this.#hasAccepted) this.node.scope.guard(() => this.node.patch(this.render()));
  }

  /** Shows as many levels of cyclic relations as this. */
  setDepth(depth: number): void {
    if (depth === this.viewer.depth) return;
    this.viewer = new ShownViewer(this.store.seal, depth);
    this.#changed = undefined;
  }

  render(): unknown {
    const { shape, node } = this;
    const changed = this.#changed;
    if (this.#mayRetainTooMuch) this.retainOnly(entitiesIn(shape));
    this.#mayRetainTooMuch = false;
    const whole =
      node.isAsync && !(shape instanceof Collection) && this.route.leaf ? subjectOf(shape) : undefined;
    if (whole && !whole.isVisible) return (this.#output = this.#withhold(whole));
    this.#changed = [];
    return (this.#output = render(shape, this.viewer, 'value', changed));
  }

  #adopt(shape: Shape, isEdit: boolean): readonly Entity[] {
    const previous = this.shape;
    if (this.hook?.handling) {
      const earlier = collectionsIn(previous);
      collectionsIn(shape).forEach(
        (list, index) => list.kind === 'array' && dropRepeats(list, earlier[index]),
      );
    }
    this.shape = reconcile(shape, previous, isEdit);
    if (this.shape instanceof Collection) this.shape.observer = this.window;
    if (this.shape !== previous) this.retainOnly(entitiesIn(this.shape));
    if (!isEdit && (this.hook || this.rules.length)) {
      for (const list of collectionsIn(this.shape)) list.edits = undefined;
    }
    return this.listed;
  }

  #withhold(entity: Entity): Withheld {
    const last = this.#output;
    const wasWithheld = last instanceof Withheld;
    const lastValue = entity.isGone ? undefined : wasWithheld ? last.lastValue : last;
    if (wasWithheld && last.lastValue === lastValue) return last;
    const message = `${this.label}: ${entity.table.group.name} ${entity.key} was removed. Show that it is gone.`;
    return new Withheld(new HeadwatersError('entity-removed', message), lastValue);
  }

  #register(action: 'add' | 'delete'): void {
    for (const table of this.tables) {
      providersOf(table)[action](this);
      if (this.hook) feedOf(table).listeners[action](this.hook);
    }
    for (const rule of this.rules) rule.register(action);
  }
}

// A grouped provider's side of the store: it takes entities out of the provider's value, and
// puts the latest ones back whenever they change.
import {
  HeadwatersError,
  Withheld,
  type Attachment,
  type Fields,
  type Node,
  type Origin,
} from '../../graph/index.js';
import type { GroupListener } from '../public-types.js';
import type { Binder } from '../api/binding.js';
import type { Change } from '../changes/updates.js';
import type { Entity } from '../records/entity.js';
import type { Trail } from '../changes/feedback.js';
import { Holdings } from '../retention/retained-entities.js';
import { Hook } from '../membership/hook.js';
import { Landing } from './landing.js';
import { Load } from './load.js';
import { reconcile } from '../normalise/reconcile.js';
import { render } from '../denormalise/render.js';
import { substitute } from '../merge/replace.js';
import { Route } from '../records/route.js';
import { dropRepeats, liftRow, pruneRows, settleRow } from '../membership/rows.js';
import { Rule } from '../membership/rule.js';
import { Collection, collectionsIn, entitiesIn, subjectOf, type Shape } from '../records/shape.js';
import { storeOf, tableOf, type Store } from '../records/store.js';
import type { Table } from '../records/table.js';
import { ShownPainter } from '../denormalise/views.js';

export class Holder extends Holdings implements Attachment {
  readonly store: Store;
  readonly tables: Table[] = [];
  readonly route: Route = new Route();
  readonly rules: Rule[] = [];
  readonly hook: Hook | undefined;
  shape: Shape;
  painter: ShownPainter;
  /** For a paginated list: the outermost rows that the server sent, at the ends with more pages. */
  edges: { start?: Fields | undefined; end?: Fields | undefined } = {};
  /** How many entities have left that were not in the loaded pages, and may have been in others. */
  doubted = 0;
  /** How many rows a change of order has moved beyond the loaded pages, less those moved in. */
  outOfView = 0;
  /** Its own answer is being merged. */
  isLanding = false;
  /** Goes up whenever its rows may have changed, and not when only their fields have. */
  revision = 0;

  #load: Load | undefined;
  #hasAccepted = false;
  /** Rows have left, so `held` may have entities that the shape has not. */
  #mayHoldTooMuch = false;
  #output: unknown;

  constructor(
    readonly node: Node,
    bindings: readonly Binder[],
  ) {
    super();
    this.store = storeOf(node.scope);
    this.painter = new ShownPainter(this.store.seal, 0, false);
    for (const { group, path, form, locals, rule } of bindings) {
      const table = tableOf(node.scope, group);
      this.route.add(path, { table, form, locals }, node.label);
      if (!this.tables.includes(table)) this.tables.push(table);
      if (rule) this.rules.push(new Rule(this, table, rule, path));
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
    if (node.isAsync) this.#load = new Load(this, (node.cause ?? node.scheduler.cause) as Trail | undefined);
  }

  loadEnded(): void {
    this.#load?.close();
    this.#load = undefined;
  }

  accept(value: unknown, origin: Origin): unknown {
    const landing = new Landing(this, origin, this.#load, this.#hasAccepted);
    const shape = landing.intake.split(value, this.route);
    if (this.hook?.handling) {
      const earlier = collectionsIn(this.shape);
      collectionsIn(shape).forEach(
        (list, index) => list.kind === 'array' && dropRepeats(list, earlier[index]),
      );
    }
    landing.land(() => this.#adopt(shape, landing.isEdit));
    this.#hasAccepted = true;
    return this.render();
  }

  watching(source: Node): void {
    const shared =
      source.attachment instanceof Holder &&
      source.attachment.tables.find((table) => this.tables.includes(table));
    if (!shared) return;
    throw new HeadwatersError(
      'group-loop',
      `${this.label} watches ${source.label}, and both are bound to ${shared.group.name}. ` +
        `Drop \`group\` from ${this.label}: watching keeps it in step.`,
    );
  }

  detach(): void {
    this.loadEnded();
    this.#register('delete');
    this.shape = this.#output = undefined;
    this.holdOnly([]);
  }

  /** Gives the provider its new value, with no rebuild. */
  refresh(changed?: Entity[]): void {
    this.node.scope.guard(() => this.node.patch(this.render(changed)));
  }

  prune(entity: Entity): void {
    pruneRows(this.shape, entity);
    this.#mayHoldTooMuch = true;
  }

  override replace(temporary: Entity, real: Entity): void {
    super.replace(temporary, real);
    this.revision++;
    this.shape = substitute(this.shape, temporary, real);
  }

  /** `liftRow`, undoable if the change is a pending optimistic one. */
  liftRow(list: Collection, entity: Entity, isListed: boolean, change: Change | undefined): Shape {
    const { pending } = this.store;
    const cause = change?.source === 'optimistic' && pending.has(change.entity) ? change : undefined;
    const row = liftRow(list, entity, isListed, cause);
    if (isListed) this.hold(entity);
    else if (row) this.#mayHoldTooMuch = true;
    else this.doubted++;
    if (cause) pending.whenSettled(cause.entity, () => this.#settle(entity.current));
    return row;
  }

  render(changed?: Entity[]): unknown {
    const { shape, node } = this;
    if (!changed || this.#mayHoldTooMuch) this.revision++;
    if (this.#mayHoldTooMuch) this.holdOnly(entitiesIn(shape));
    this.#mayHoldTooMuch = false;
    const whole =
      node.isAsync && !(shape instanceof Collection) && this.route.leaf ? subjectOf(shape) : undefined;
    if (whole && !whole.isVisible) return (this.#output = this.#withhold(whole));
    return (this.#output = render(shape, this.painter, changed));
  }

  #adopt(shape: Shape, isEdit: boolean): void {
    const previous = this.shape;
    this.shape = reconcile(shape, previous, isEdit);
    if (this.shape !== previous) this.holdOnly(entitiesIn(this.shape));
    if (!isEdit && (this.hook || this.rules.length)) {
      for (const list of collectionsIn(this.shape)) list.edits = undefined;
    }
  }

  #settle(entity: Entity): void {
    this.revision++;
    for (const list of collectionsIn(this.shape)) settleRow(list, entity);
    this.holdOnly(entitiesIn(this.shape));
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
      table.holders[action](this);
      if (this.hook) table.audience[action](this.hook);
    }
    for (const rule of this.rules) rule.table.audience[action](rule);
  }
}

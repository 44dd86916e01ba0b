import type { AsyncValue, Node, ObserverEvent, Scheduler } from '../../graph/index.js';
import { BoundProvider } from '../../groups/extension/store.js';
import { listed } from '../reading/text.js';

interface Marks {
  readonly batch: number;
  readonly names: Set<string>;
}

/** Works out why a provider changed, from what changed just before it. */
export class Causes {
  /** For a provider, its sources that changed; for a group, its entities that did. */
  readonly #marks = new WeakMap<object, Marks>();

  constructor(readonly scheduler: Scheduler) {}

  /** Only the latest batch's marks are kept. */
  mark(affected: object, name: string): void {
    const batch = this.scheduler.batches;
    if (this.#marks.get(affected)?.batch !== batch) this.#marks.set(affected, { batch, names: new Set() });
    this.#marks.get(affected)!.names.add(name);
  }

  explain(event: ObserverEvent, node: Node): string {
    if (event.type === 'dispose') return node.isDisposed ? 'no longer used' : 'the container was reset';
    if (event.type === 'fail') return node.isAsync ? 'its load failed' : 'its build threw';
    for (const { dependent } of node.dependents ?? []) this.mark(dependent, node.label);
    const sources = [...(this.#marks.get(node)?.names ?? [])];
    const changed = sources.length ? `${listed(sources)} changed` : undefined;
    // A rebuild uses the marks up. An entity's update in between leaves them for it.
    if (node.isBusy) this.#marks.delete(node);
    if (event.type === 'add') return node.seeded ? `first used, with a ${node.seeded} value` : 'first used';
    if (node.isBusy) return changed ?? this.#entitiesOf(node) ?? this.#whyRebuilt(node, event.previous);
    const [next, previous] = [event.value, event.previous] as AsyncValue<unknown>[];
    if (node.isAsync && previous?.isLoading) {
      if (!next!.isLoading) return 'its load ended';
      if (next!.error !== previous.error) return 'its load failed, and will be tried again';
    }
    return this.#entitiesOf(node) ?? (node.isAsync ? 'set, or given a page or an event' : 'set');
  }

  #whyRebuilt(node: Node, previous: unknown): string {
    if (node.blueprint.fixed) return 'its override changed';
    if (!node.isAsync) return 'invalidated';
    return (previous as AsyncValue<unknown>).status === 'loading'
      ? 'tried again'
      : 'invalidated, stale or polled';
  }

  #entitiesOf({ definition, attachment }: Node): string | undefined {
    // A definition knows a `oneOf` as one thing, and its tables are those of each group.
    const groups = attachment instanceof BoundProvider ? attachment.tables.map(({ group }) => group) : [];
    const names = [...new Set([...definition.needs, ...groups])]
      .map((need) => this.#marks.get(need))
      .flatMap((marks) => (marks?.batch === this.scheduler.batches ? [...marks.names] : []));
    return names.length ? listed(names) : undefined;
  }
}

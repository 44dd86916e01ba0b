import type { Node, ObserverEvent, Scope } from '../../graph/index.js';
import type { Change, Table } from '../../groups/extension/records.js';
import { Tables, feedOf, type ChangeListener } from '../../groups/extension/store.js';
import { Causes } from './causes.js';
import { entriesFor } from './entity-entries.js';
import { scopesAround, statusOf, tablesIn, valueOf } from '../reading/survey.js';
import { preview, shorten } from '../reading/text.js';

const MAX_ENTRIES = 300;

export interface Entry {
  readonly kind: ObserverEvent['type'] | Change['source'];
  readonly subject: string;
  readonly what: string;
  readonly why: string;
}

function describe(event: ObserverEvent, node: Node): string {
  if (event.type === 'dispose') return '';
  if (event.type === 'fail') return preview(event.error, 200);
  return `${node.isAsync ? statusOf(node) : ''} ${valueOf(node, 100)}`.trim();
}

/** The latest changes to providers and entities, as text. */
export class Log implements ChangeListener {
  /** Oldest first. */
  readonly entries: (Entry & { readonly time: number })[] = [];
  readonly #causes: Causes;
  readonly #onEntry: () => void;

  constructor(
    readonly scope: Scope,
    onEntry: () => void,
  ) {
    this.#causes = new Causes(scope.scheduler);
    this.#onEntry = onEntry;
    scope.root.observers.add(this.#observe);
    this.followScopes();
  }

  /** Follows the groups of containers that have come since. Nothing announces a new child. */
  followScopes(): void {
    for (const scope of scopesAround(this.scope)) this.#follow(scope);
  }

  stop(): void {
    this.scope.root.observers.delete(this.#observe);
    for (const scope of scopesAround(this.scope)) {
      scope.service(Tables).listeners.delete(this.#followTable);
      for (const table of tablesIn(scope)) feedOf(table).listeners.delete(this);
    }
  }

  hear(changes: readonly Change[], author: object | undefined): void {
    this.scope.guard(() => {
      for (const entry of entriesFor(changes, author)) {
        this.#causes.mark(changes[0]!.entity.table.group, `${entry.subject} ${entry.why}`);
        this.#add(entry);
      }
    });
  }

  readonly #followTable = (table: Table): void => void feedOf(table).listeners.add(this);

  readonly #observe = (event: ObserverEvent, node: Node): void => {
    if (!node.scope.lineage.includes(this.scope) && !this.scope.lineage.includes(node.scope)) return;
    if (event.type === 'add') this.#follow(node.scope);
    const why = this.#causes.explain(event, node);
    // An async provider's failure is also told as such.
    if (event.type === 'update' && node.isAsync && statusOf(node) === 'error' && why === 'its load ended')
      return;
    this.#add({ kind: event.type, subject: shorten(event.name, 120), what: describe(event, node), why });
  };

  #follow(scope: Scope): void {
    scope.service(Tables).listeners.add(this.#followTable);
    tablesIn(scope).forEach(this.#followTable);
  }

  #add(entry: Entry): void {
    if (this.entries.push({ ...entry, time: Date.now() }) > MAX_ENTRIES) this.entries.shift();
    this.#onEntry();
  }
}

// A hydrated provider has not run its build, so the graph does not know what it watches. Until it
// does, the provider goes by the names of what it watched on the server.
import {
  type AsyncValue,
  type Node,
  type ObserverEvent,
  type Scope,
  type Service,
} from '../../graph/index.js';
import type { Change } from '../../groups/extension/records.js';
import type { ChangeListener } from '../../groups/extension/store.js';
import { isNews } from './missed.js';
import { followChanges } from '../snapshot/save-entities.js';
import { isChangeable } from '../snapshot/sources-of.js';

/** The name of a source that stands for every member of its family. */
export function withoutArguments(name: string): string {
  return name.replace(/\(.*\)$/s, '(…)');
}

/** Tells of changes by those names. It observes the container only while someone is waiting. */
export class Sources implements Service, ChangeListener {
  readonly #scope: Scope;
  readonly #callbacks = new Map<string, Set<() => void>>();
  #stopFollowing: (() => void) | undefined;
  readonly #observer = (event: ObserverEvent, node: Node): void => {
    if (event.type !== 'update' || !isChangeable(node) || !isNewValue(event, node)) return;
    const name = `provider:${node.label}`;
    this.#changed(name);
    this.#changed(withoutArguments(name));
  };

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Calls back at the first change of any of them. Returns the function that stops it sooner. */
  watch(names: readonly string[], onChange: () => void): () => void {
    const { observers } = this.#scope.root;
    const stop = (): void => {
      for (const name of names) {
        const callbacks = this.#callbacks.get(name);
        if (callbacks?.delete(callback) && !callbacks.size) this.#callbacks.delete(name);
      }
      if (this.#callbacks.size) return;
      observers.delete(this.#observer);
      this.#stopFollowing?.();
      this.#stopFollowing = undefined;
    };
    const callback = (): void => {
      stop();
      onChange();
    };
    for (const name of names) {
      this.#callbacks.set(name, (this.#callbacks.get(name) ?? new Set<() => void>()).add(callback));
      observers.add(this.#observer);
      this.#stopFollowing ??= followChanges(this.#scope, this);
    }
    return stop;
  }

  hear(changes: readonly Change[]): void {
    const news = changes.find(isNews);
    if (news) this.#changed(`group:${news.entity.table.group.name}`);
  }

  clear(): void {}

  #changed(name: string): void {
    this.#callbacks.get(name)?.forEach((callback) => callback());
  }
}

function isNewValue(event: { value: unknown; previous: unknown }, node: Node): boolean {
  // A first value that comes from the server's snapshot is no change.
  if (!node.isAsync) return !(node.seeded === 'hydrated' && node.isBusy);
  const [previous, next] = [event.previous, event.value] as AsyncValue<unknown>[];
  return !!previous?.hasValue && previous.value !== next!.value;
}

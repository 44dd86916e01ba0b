import type { Scope } from '../../graph/index.js';
import { providersOf, tableOf, type GroupDefinition } from '../../groups/extension/store.js';
import { valuesIn } from '../records/temp-ids.js';
import type { Preview } from './preview.js';

/** The entities that only the optimistic steps of queued writes have made, under whatever id. */
export class NewEntities {
  readonly #scope: Scope;
  /** For each id, as text: who has made an entity with it, and that entity as `group:id`. */
  readonly #byId = new Map<string, Map<Preview, string>>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  add(preview: Preview): void {
    for (const { id, group } of preview.created) {
      const makers = this.#byId.get(`${id}`) ?? new Map<Preview, string>();
      this.#byId.set(`${id}`, makers.set(preview, `${group.name}:${id}`));
    }
  }

  delete(preview: Preview): void {
    for (const { id } of preview.created) {
      const makers = this.#byId.get(`${id}`);
      if (makers?.delete(preview) && !makers.size) this.#byId.delete(`${id}`);
    }
  }

  /** Those whose id is in some arguments, as `group:id`. A wrong yes only makes a write wait. */
  namedIn(args: unknown): string[] {
    const ids = valuesIn(args).filter((value) => ['string', 'number', 'bigint'].includes(typeof value));
    return ids.flatMap((id) => [...(this.#byId.get(String(id))?.values() ?? [])]);
  }

  /** A `byId` that opened before a stored write was shown has asked the server, which knows nothing of it. */
  answerDetails(previews: readonly Preview[]): void {
    const groups = new Set<GroupDefinition>(
      previews.flatMap(({ created }) => created.map(({ group }) => group)),
    );
    for (const group of groups) {
      for (const { node } of [...providersOf(tableOf(this.#scope, group))]) {
        const seed = node.hasValue ? undefined : node.blueprint.seed?.(node);
        if (seed) node.set(seed.value);
      }
    }
  }
}

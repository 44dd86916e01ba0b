// How one recorded response is modelled, and what a check needs to know about it.
import type { Binding, Group, Id } from 'headwaters';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- recorded JSON has no declared type
export type Json = any;

export const PAGINGS = ['cursor', 'offset', 'page'] as const;
export type Paging = (typeof PAGINGS)[number];

/** The rows of a response, to be served a page at a time. */
export interface List {
  readonly name: string;
  rows(response: Json): readonly Json[];
  readonly group: Binding<readonly Json[]> | readonly Binding<readonly Json[]>[];
  readonly rowKey?: (row: Json) => Id;
  /** Default: each kind in turn. */
  readonly paging?: Paging;
}

export interface Model {
  readonly file: string;
  readonly group: Binding<Json> | readonly Binding<Json>[];
  readonly lists: readonly List[];
  /**
   * The entity that an object is, told from its own fields. It knows nothing of the bindings, so a
   * place that they miss is found.
   */
  identify(object: Json): readonly [Group<Json>, Id] | undefined;
}

/** `identify` for an API whose objects name their kind. */
export function byKind(
  groups: Record<string, Group<Json>>,
  kindOf: (object: Json) => string | undefined,
  idField: string = 'id',
): Model['identify'] {
  const known = new Map<string | undefined, Group<Json>>(Object.entries(groups));
  return (object) => {
    const id = object[idField] ?? undefined;
    const group = id === undefined ? undefined : known.get(kindOf(object));
    return group && [group, id];
  };
}

// The public shapes of groups. The classes behind them are internal.
import type { Observable } from 'rxjs';
import type {
  AsyncOptions,
  AsyncProvider,
  Binding,
  Family,
  Listenable,
  Override,
  Recipe,
  Ref,
  Target,
} from '../graph/index.js';

/** `7`, `'7'` and `7n` are one id. */
export type Id = string | number | bigint;

type Holds<T> = T | null | undefined | readonly Holds<T>[] | ReadonlySet<T> | ReadonlyMap<unknown, T>;
type Nested<V> = V | null | undefined | readonly Nested<V>[];
type At<Path extends string, V> = Path extends ''
  ? V
  : Path extends `${infer Head}.${infer Rest}`
    ? Nested<{ readonly [K in Head]?: At<Rest, V> }>
    : Nested<{ readonly [K in Path]?: V }>;

export interface GroupBinding<T, Path extends string = '', Leaf = Holds<T>> extends Binding<At<Path, Leaf>> {
  /**
   * Keeps a list to the entities that match, as they change: a function, or the values that some fields
   * must have, which is indexed. Default place for a newcomer: 'start'.
   */
  where(
    matches: ((entity: T) => boolean) | Partial<T>,
    options?: { insert?: 'start' | 'end' | false | ((a: T, b: T) => number) },
  ): this;
  /** Fields that belong to this provider's rows alone: a search score, a price in one currency. */
  local(...fields: string[]): this;
  /** This provider gives all of an entity's fields, so one that it leaves out is cleared. */
  whole(): this;
  /** The entities are the values of a plain object. */
  asRecord(): Binding<At<Path, Readonly<Record<string, Holds<T>>>>>;
  /** The entities are the keys of a Map. */
  asKeys(): Binding<At<Path, ReadonlyMap<T, unknown>>>;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- a cycle of groups compiles only through `any` */
type Related = Binding<never> | (() => any);
/* eslint-enable @typescript-eslint/no-explicit-any */

export interface GroupOptions<T> {
  /** Default: 'id'. An id of `null` means that the object is no entity, and stays plain data. */
  id?: (keyof T & string) | ((entity: T) => Id | null);
  /** Fields or dotted paths that hold other entities: a group or a binding. A function may close a cycle. */
  relations?: { [K in (keyof T & string) | `${keyof T & string}.${string}`]?: Related };
  /** The server's own order of versions, which outranks request order. */
  version?: (entity: T) => number | string | Date | undefined;
  /** Combines a field's held and incoming value. Default: the incoming one replaces it. */
  merge?: { [K in keyof T]?: (held: T[K], incoming: T[K]) => T[K] };
}

export type UpdateSource = 'load' | 'write' | 'optimistic' | 'rollback' | 'cache' | 'tab';

export type GroupUpdate<T> = { readonly group: Group<T>; readonly id: Id; readonly source: UpdateSource } & (
  | { readonly type: 'added'; readonly value: T; readonly previous: undefined }
  | { readonly type: 'updated'; readonly value: T; readonly previous: T }
  | { readonly type: 'removed'; readonly value: undefined; readonly previous: T | undefined }
);

/** A notifier that decides for itself what a change in its group does to its state. */
export interface GroupListener<T> {
  handleGroupUpdate(updates: readonly GroupUpdate<T>[]): void;
}

export interface ByIdOptions<T> extends Omit<AsyncOptions<T>, 'group'> {
  /** Whether a held entity has all that this provider needs. Default: any held entity has. */
  complete?: (entity: T) => boolean;
  /** As a binding's `whole()`. */
  whole?: boolean;
}

/** Where the detail type has more than the group's, `complete` must be given. */
type ByIdArgs<T, D, More = unknown> = [T] extends [D]
  ? [options?: ByIdOptions<T> & More]
  : [options: ByIdOptions<T> & More & { complete: (entity: T) => boolean }];

/** Only a group's writes take it. */
export interface Optimistic {
  readonly kind: 'optimistic';
}

export interface PutOptions {
  /** The temporary id that the entity had. */
  replaces?: Id;
  /** The entity has all of its fields, so one that it lacks is cleared. */
  whole?: boolean;
}

/** T has the fields that every provider gives; a detail type extends it. */
export interface Group<T> extends GroupBinding<T> {
  readonly name: string;
  /** The entities are under a dotted path; arrays on the way are crossed. */
  at<const Path extends string>(path: Path): GroupBinding<T, Path>;

  /** Detail providers that answer from the group where they can, and fetch where they cannot. */
  byId<D extends T, I extends Id>(
    fetch: (ref: Ref, id: I) => Promise<D | null | undefined>,
    ...options: ByIdArgs<T, D>
  ): Family<[id: I], AsyncProvider<D>>;
  /** The same, with the misses of one tick fetched in one call. */
  byIdBatched<D extends T, I extends Id>(
    fetch: (ref: Ref, ids: I[]) => Promise<readonly D[]>,
    ...options: ByIdArgs<T, D, { maxBatchSize?: number }>
  ): Family<[id: I], AsyncProvider<D>>;
  /** What is held now; never fetches. */
  entity(id: Id): Listenable<T | undefined>;
  /** Every entity that is held. None is freed while this is listened to. */
  readonly all: Listenable<readonly T[]>;

  get(target: Target, id: Id): T | undefined;
  /** Adds entities, or merges them into those held. Returns them as they now show. */
  put<E extends T | readonly T[]>(target: Target | Optimistic, entities: E, options?: PutOptions): E;
  /** Changes fields of an entity that is held. Returns it as it now shows. */
  update<D extends T = T>(
    target: Target | Optimistic,
    id: Id,
    change: NoInfer<Partial<D> | Recipe<D>>,
  ): D | undefined;
  /** Takes the entity out of every provider. */
  remove(target: Target | Optimistic, id: Id): void;
  /** A key for rendering that survives the change from a temporary id to the server's. */
  keyOf(target: Target, entity: T): string;
  /** The id that replaced this one, or else this one. */
  currentId(target: Target, id: Id): Id;
  /** For a single relation: it becomes `null` when its entity is removed. */
  orNull(): Binding<T | null | undefined>;
  /** The changes of each batch. */
  changes(target: Target): Observable<readonly GroupUpdate<T>[]>;
  /** Gives a child container its own entities of this group, as for another tenant. */
  isolate(): Override;
}

/** The entities of any of some groups. */
export type MemberOf<G> = { [K in keyof G]: G[K] extends Group<infer T> ? T : never }[keyof G];

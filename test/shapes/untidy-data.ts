// Responses with every shape that real APIs have. Copies of one entity agree, but differ in how much they say.
import fc from 'fast-check';
import { group, oneOf, type Group } from 'headwaters';
import type { Bindings, ListOptions } from './support.js';

export const users: Group<any> = group<any>('users', { relations: { boss: () => users } });
export const tags = group<any>('tags', { id: (tag) => tag.slug ?? null });
export const ads = group<any>('ads', { relations: { by: users } });
export const posts: Group<any> = group<any>('posts', {
  relations: {
    by: users,
    editor: users.orNull(),
    tags: tags.local('weight'),
    'votes.byRole': users.asRecord(),
    'replies.edges.node': () => cards,
    quote: () => cards,
  },
});
export const cards = oneOf({ post: posts, ad: ads }, 'type');
export const groups: Record<string, any> = { user: users, tag: tags, ad: ads, post: posts };

const IDS = [0, 1, '2', 'NaN', '', '__proto__'];
export const idOf = (object: any) => (object.type === 'tag' ? object.slug : object.id) ?? null;

/** What a relation holds on the server: an entity's address, or an object that is no entity. */
class Target {
  constructor(
    readonly type: string,
    readonly id: unknown,
    readonly own: object = {},
  ) {}
}

export class Api {
  readonly #fields = new Map<string, object>();

  constructor(readonly draw: fc.GeneratorValue) {}

  pick<T>(...choices: T[]): T {
    return choices[this.draw(fc.nat, choices.length - 1)]!;
  }

  several<T>(most: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.draw(fc.nat, most) }, (_, index) => make(index));
  }

  /** A row of one of these types: `null`, an entity, or an object with no id. */
  row(...types: string[]): any {
    return this.#send(this.#target(types, 2), 2, false);
  }

  /** A post with all of its fields. */
  wholePost(): any {
    return this.#send(this.#target(['post'], 2), 2, false, true);
  }

  #target(types: string[], depth: number, own?: object): Target | null {
    const form = this.pick('entity', 'entity', 'entity', 'entity', 'anonymous', 'null');
    const type = this.pick(...types);
    if (form === 'null') return null;
    if (form === 'entity' || !depth) return new Target(type, this.pick(...IDS), own);
    return new Target(type, null, { ...own, ...this.#relations(type, depth - 1) });
  }

  #relations(type: string, depth: number): object {
    const user = () => this.#target(['user'], depth);
    const card = () => this.#target(['post', 'ad', 'poll'], depth);
    if (type === 'user') return { boss: user() };
    if (type === 'ad') return { by: user() };
    if (type !== 'post') return {};
    const chosen = this.several(2, (weight) => this.#target(['tag'], depth, { weight }));
    return {
      by: user(),
      editor: user(),
      quote: card(),
      tags: chosen.filter((tag, index) => chosen.findIndex((each) => each?.id === tag?.id) === index),
      votes: { byRole: Object.fromEntries(this.several(2, (index) => [`role ${index}`, user()])) },
      replies: this.pick(true, false)
        ? { edges: this.several(2, (cursor) => ({ cursor, node: card() })) }
        : '',
    };
  }

  #send(value: any, depth: number, mayBeBare: boolean, isWhole = false): any {
    if (Array.isArray(value)) return value.map((each) => this.#send(each, depth, true));
    if (typeof value !== 'object' || !value) return value;
    if (!(value instanceof Target))
      return Object.fromEntries(
        Object.entries(value).map(([name, part]) => [name, this.#send(part, depth, true)]),
      );
    const { type, id, own } = value;
    const head = type === 'tag' ? { type, ...(id !== null && { slug: id }) } : { type, id };
    if (id === null || type === 'poll') return { ...head, ...this.#send(own, depth, true) };
    // Among several groups, a bare id cannot say which it is of.
    const isMixed = type === 'post' || type === 'ad';
    if (mayBeBare && !isMixed && this.pick(false, false, true)) return id;
    const name = `${type} ${id}`;
    if (!this.#fields.has(name)) this.#fields.set(name, { name, ...this.#relations(type, 1) });
    const fields = Object.entries(this.#fields.get(name)!).filter(
      () => isWhole || (depth > 0 && this.pick(false, true)),
    );
    return { ...head, ...own, ...this.#send(Object.fromEntries(fields), depth - 1, true) };
  }
}

export interface RowKind {
  make(api: Api, index: number): unknown;
  /** The bindings, for rows that are under a path. */
  bind(at: (path?: string) => string): Bindings;
  rowKey?: ListOptions['rowKey'];
  /** Only their content tells them apart. */
  isNameless?: boolean;
  /** Rows with one name are plain repeats. */
  nameOf(row: any): unknown;
}

const entityName = (row: any) =>
  row && groups[row.type] && row.id !== null ? `${row.type} ${row.id}` : undefined;
const card = (api: Api) => api.row('post', 'ad', 'poll');

export const ROW_KINDS: Record<string, RowKind> = {
  entities: { make: (api) => api.row('post'), bind: (at) => posts.at(at()), nameOf: entityName },
  'whole entities': {
    make: (api) => api.wholePost(),
    bind: (at) => posts.at(at()).whole(),
    nameOf: entityName,
  },
  'entities with a rule': {
    make: (api) => api.row('post'),
    bind: (at) => posts.at(at()).where({ type: 'post' }),
    nameOf: entityName,
  },
  'mixed entities with local fields': {
    make(api, score) {
      const row = card(api);
      return row && { ...row, score };
    },
    bind: (at) => cards.at(at()).local('score'),
    nameOf: entityName,
  },
  'wrappers with an id': {
    make: (api, id) => ({ id, by: api.row('user') }),
    bind: (at) => users.at(at('by')),
    nameOf: ({ id }) => id,
  },
  'wrappers with no id': {
    make: (api, at) => (api.pick(true, true, false) ? { at, node: card(api) } : null),
    bind: (at) => cards.at(at('node')),
    isNameless: true,
    nameOf: (row) => row?.at,
  },
  'wrappers with a rowKey that reads their entity': {
    make: (api) => ({ node: api.row('post') }),
    bind: (at) => posts.at(at('node')),
    rowKey: ({ node }) => (node && node.id !== null ? `post ${node.id}` : (undefined as never)),
    nameOf: ({ node }) => entityName(node),
  },
  'a union of wrappers': {
    make: (api, at) => (api.pick(true, false) ? { at, post: api.row('post') } : { at, ad: api.row('ad') }),
    bind: (at) => [posts.at(at('post')), ads.at(at('ad'))],
    isNameless: true,
    nameOf: ({ at }) => at,
  },
};

const isObject = (value: unknown): value is any => typeof value === 'object' && value !== null;

/** What shows of the things that were sent: the further fields and objects that other copies gave are left out. */
export function asSent(shown: any, sent: any): unknown {
  if (!isObject(shown)) return shown;
  if (!isObject(sent)) return idOf(shown) === sent && sent !== null ? sent : shown;
  if (Array.isArray(shown)) return shown.map((each, index) => asSent(each, sent[index]));
  const isEntity = groups[sent.type] && idOf(sent) !== null;
  return Object.fromEntries(
    Object.keys(isEntity ? sent : shown).map((name) => [name, asSent(shown[name], sent[name])]),
  );
}

/** Every copy of an entity in a value. */
export function copiesIn(value: unknown): any[] {
  if (!isObject(value)) return [];
  const inner = Object.values(value).flatMap(copiesIn);
  return groups[value.type] && idOf(value) !== null ? [value, ...inner] : inner;
}

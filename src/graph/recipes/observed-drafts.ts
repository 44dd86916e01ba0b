import { isDraft, isDraftable, original } from 'immer';
import { isObject, isPlainObject, type Fields } from '../data/plain-data.js';
import { membersOf } from './instances.js';

const INNER = /* @__PURE__ */ Symbol();

/** A proxy's own target. The engine checks each answer against it, which is slow if that is a draft. */
type Shell = { draft: Fields };

/**
 * Wraps immer's drafts, to see each object that is handed out undrafted before a recipe can touch it.
 * So a recipe costs what it reads, however large its base. To immer, a wrapper is the draft inside it.
 */
export class ObservedDrafts implements ProxyHandler<Shell> {
  readonly #wrappers = new Map<unknown, object>();
  readonly #onUndrafted: (value: object) => void;

  constructor(onUndrafted: (value: object) => void) {
    this.#onUndrafted = onUndrafted;
  }

  wrap<T>(value: T): T {
    if (!isObject(value)) return value;
    let wrapper = this.#wrappers.get(value);
    if (wrapper) return wrapper as T;
    if (!isDraft(value)) {
      // What immer could have drafted, and has not, is what the recipe has put there itself.
      if (!isDraftable(value)) this.#onUndrafted(value);
      return value;
    }
    // A set's draft hands out its members in too many ways to follow.
    if (value instanceof Set) {
      this.#onUndrafted(original<object>(value));
      return value;
    }
    const shell = (Array.isArray(value) ? [] : {}) as Shell;
    shell.draft = value;
    this.#wrappers.set(value, (wrapper = new Proxy(shell, this)));
    return wrapper as T;
  }

  unwrap<T>(value: T): T {
    return (isDraft(value) && (Reflect.get(value as object, INNER) as T | undefined)) || value;
  }

  get({ draft }: Shell, name: string | symbol): unknown {
    // immer keeps its own state under a symbol.
    if (typeof name === 'symbol') return name === INNER ? draft : Reflect.get(draft, name);
    // A map's other ways to a value go through this one.
    if (name === 'get' && draft instanceof Map) return (key: unknown) => this.wrap(draft.get(key));
    if (name === 'set' && draft instanceof Map)
      return (key: unknown, value: unknown) => this.wrap(draft.set(key, this.unwrap(value)));
    return this.wrap(draft[name]);
  }

  set({ draft }: Shell, name: string, value: unknown, wrapper: object): boolean {
    const isInstance = !Array.isArray(draft) && !isPlainObject(draft) && !Object.hasOwn(draft, name);
    // immer would call a class's setter on the bare draft.
    const setter = isInstance && new Map(membersOf(draft)).get(name)?.set;
    if (setter) setter.call(wrapper, value);
    else draft[name] = this.unwrap(value);
    return true;
  }

  deleteProperty({ draft }: Shell, name: string): boolean {
    return delete draft[name];
  }

  defineProperty({ draft }: Shell, name: string, descriptor: PropertyDescriptor): boolean {
    return Reflect.defineProperty(draft, name, descriptor);
  }

  has({ draft }: Shell, name: string): boolean {
    return name in draft;
  }

  ownKeys({ draft }: Shell): (string | symbol)[] {
    return Reflect.ownKeys(draft);
  }

  getOwnPropertyDescriptor({ draft }: Shell, name: string): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(draft, name);
  }

  getPrototypeOf({ draft }: Shell): object | null {
    return Reflect.getPrototypeOf(draft);
  }
}

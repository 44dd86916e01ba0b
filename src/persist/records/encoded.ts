import { finish, type Work } from '../shared/work.js';
import { Link, linksIn, type Address } from '../snapshot/link.js';
import { deserialise, serialise } from './serialise.js';

/** A saved value that is there as data or as text. The other form is made only when it is needed. */
export class Encoded<T extends object> {
  #value: T | undefined;
  #text: string | undefined;
  #links: readonly Address[] | undefined;

  constructor(content: T | string) {
    if (typeof content === 'string') this.#text = content;
    else this.#value = content;
  }

  /** Takes the value as it is now. Throws if it cannot be serialised. Keep only a value that never changes. */
  static *capture<T extends object>(value: T, keepsValue: boolean = false): Work<Encoded<T>> {
    const { text, links } = yield* serialise(value);
    const encoded = new Encoded<T>(text);
    if (keepsValue) encoded.#value = value;
    encoded.#links = links;
    return encoded;
  }

  /** The one copy that is kept, which must not be changed. */
  get value(): T {
    return (this.#value ??= this.read());
  }

  /** The value, without keeping a copy. */
  read(): T {
    return this.#value ?? this.copy();
  }

  /** The value with its bare ids as they were sent. It must not be changed. */
  readForApp(): T {
    const isAsItIs = this.#value && finish(this.links()).every(({ bareId }) => bareId === undefined);
    return isAsItIs ? this.#value! : this.copy(true);
  }

  /** A value that the caller may change. */
  copy(isForApp: boolean = false): T {
    const { value, links } = finish(deserialise(finish(this.text()), isForApp));
    this.#links ??= links;
    return value as T;
  }

  *text(): Work<string> {
    return (this.#text ??= (yield* serialise(this.#value)).text);
  }

  /** The entities that the value refers to, perhaps with repeats. */
  *links(): Work<readonly Address[]> {
    return (this.#links ??= this.#value
      ? linksIn(this.#value).map(Link.addressOf)
      : (yield* deserialise(this.#text!)).links);
  }
}

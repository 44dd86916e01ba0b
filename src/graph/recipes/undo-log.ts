import { current, isDraft } from 'immer';
import { hasFields, isSameContents, kindOf, mapParts, partsOf, type Contents } from './contents.js';
import { hasHiddenState, membersOf, uncopyable } from './instances.js';

const REPLACE = 'Put a new instance in its place';
const RETURNS_A_VALUE = /\breturn\b(?!\s*(this\s*)?[;}])/;
const COUNTS = /this\.#[\w$]+\s*(\+\+|--|[-+*/]=)|(\+\+|--)this\.#/;
const WRITES =
  /this\.#[\w$.]+(\s*=[^=]|\.(push|pop|(un)?shift|splice|sort|set\w*|add|delete|clear)\()|private\w*Set\(/i;

/** Whether a method's source shows that it is there to change private state. One that gives a value may only cache it. */
function isCommand(method: unknown): boolean {
  const source = typeof method === 'function' ? String(method) : '';
  return COUNTS.test(source) || (WRITES.test(source) && !RETURNS_A_VALUE.test(source));
}

/** Each object that the roots lead to, drafts aside, with the objects that hold it. */
function holdersWithin(roots: readonly object[]): Map<object, object[]> {
  const holders = new Map(roots.map((root): [object, object[]] => [root, []]));
  for (const holder of holders.keys()) {
    for (const part of partsOf(kindOf(holder)!.read(holder))) {
      if (!isDraft(part) && !holders.get(part)?.push(holder)) holders.set(part, [holder]);
    }
  }
  return holders;
}

/**
 * Guards the objects that immer cannot draft, such as dates and class instances. A recipe gets the very
 * objects, since a copy or a proxy would fail `===` and have no private fields. What it does to them is
 * then moved to copies, and undone.
 */
export class UndoLog {
  readonly #before = new Map<object, Contents>();
  readonly #unlocks: (() => void)[] = [];
  #found: object[] | undefined;

  /** Asked only once the recipe has ended. */
  get #changed(): object[] {
    return (this.#found ??= [...this.#before.keys()].filter(
      (value) => !isSameContents(this.#before.get(value)!, kindOf(value)!.read(value)),
    ));
  }

  /** Notes what an object, and all that it leads to, holds before the recipe gets it. */
  remember(root: unknown): void {
    const pending = partsOf([root]);
    for (const value of pending) {
      if (this.#before.has(value) || isDraft(value)) continue;
      const contents = kindOf(value)!.read(value);
      this.#before.set(value, contents);
      if (hasFields(value) && hasHiddenState(value)) this.#lock(value);
      for (const part of partsOf(contents)) pending.push(part);
    }
  }

  /** Swaps the drafts that the recipe has put in such objects for their values, while they have any. */
  resolveDrafts(): void {
    for (const value of holdersWithin(this.#changed).keys())
      mapParts(value, kindOf(value)!.read(value), (part) => (isDraft(part) ? current(part) : part));
  }

  /** The result, with a copy of each changed object and of whatever leads to one. */
  withCopies<T>(result: T): T {
    this.#unlock();
    const changed = this.#changed;
    if (!changed.length) return result;
    const holders = holdersWithin(partsOf([result]));
    const affected = new Set(changed.filter((value) => holders.has(value)));
    const copies = new Map<unknown, object>();
    for (const value of affected) {
      if (hasFields(value) && hasHiddenState(value))
        throw uncopyable(value, 'A recipe may not change this object', REPLACE);
      copies.set(value, kindOf(value)!.create(value));
      for (const holder of holders.get(value)!) affected.add(holder);
    }
    for (const value of affected)
      mapParts(copies.get(value)!, kindOf(value)!.read(value), (part) => copies.get(part) ?? part);
    return (copies.get(result) as T | undefined) ?? result;
  }

  /** Leaves every object as the recipe found it. */
  undo(): void {
    this.#unlock();
    for (const value of this.#changed) kindOf(value)!.write(value, this.#before.get(value)!);
  }

  /** A change of private state cannot be undone, so the setters and commands are refused meanwhile. */
  #lock(instance: object): void {
    for (const [name, { value, get, set }] of new Map(membersOf(instance))) {
      if (name === 'constructor' || Object.hasOwn(instance, name) || !(set || isCommand(value))) continue;
      const refuse = (): never => {
        throw uncopyable(instance, `A recipe may not use "${name}"`, REPLACE);
      };
      const lock = set ? { ...(get && { get }), set: refuse } : { value: refuse };
      Reflect.defineProperty(instance, name, { ...lock, configurable: true });
      this.#unlocks.push(() => Reflect.deleteProperty(instance, name));
    }
  }

  #unlock(): void {
    for (const unlock of this.#unlocks.splice(0)) unlock();
  }
}

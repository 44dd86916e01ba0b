// Copies of class instances, and the instances that have none: a copy gets no `#private` field, and
// none of what a built-in object keeps inside.
import { isPlainObject } from '../data/plain-data.js';
import { HeadwatersError } from '../errors.js';
import { hasFields, kindOf } from './contents.js';

/** immer's `immerable`. Importing that would bring all of immer to an app that has no recipe. */
const IMMERABLE = /* @__PURE__ */ Symbol.for('immer-draftable');

/** A private member, as it is written and as compilers rewrite it for older engines. */
const PRIVATE_MEMBER = /this\.#|__private[GS]et\(|classPrivateField/;

/** For each prototype, whether its instances have hidden state. */
const verdicts = /* @__PURE__ */ new WeakMap<object, boolean>();
/** For each prototype with hidden state, the one that copies get. */
const standIns = /* @__PURE__ */ new WeakMap<object, object>();

const prototypeOf = (value: object): object => Object.getPrototypeOf(value) as object;

/** The methods and accessors that an instance inherits, and the constructors, those of base classes first. */
export function membersOf(instance: object): [string, PropertyDescriptor][] {
  const prototype = prototypeOf(instance);
  if (!prototype || !prototypeOf(prototype)) return [];
  return [...membersOf(prototype), ...Object.entries(Object.getOwnPropertyDescriptors(prototype))];
}

function throwsOn(receiver: object, getter: () => unknown): boolean {
  try {
    getter.call(receiver);
    return false;
  } catch {
    return true;
  }
}

/** Whether an object has state that a copy of its fields would lack. */
export function hasHiddenState(instance: object): boolean {
  if (isPlainObject(instance)) return false;
  const prototype = prototypeOf(instance);
  let verdict = verdicts.get(prototype);
  if (verdict === undefined) {
    const copy = Object.setPrototypeOf({ ...instance }, prototype) as object;
    verdict =
      (!!kindOf(instance) && !hasFields(instance)) ||
      membersOf(instance).some(([name, { value, get }]) =>
        get
          ? throwsOn(copy, get) && !throwsOn(instance, get)
          : name === 'constructor' && PRIVATE_MEMBER.test(value),
      );
    verdicts.set(prototype, verdict);
  }
  return verdict;
}

export function uncopyable(instance: object, problem: string, fix: string, cause?: unknown): HeadwatersError {
  const name = prototypeOf(instance).constructor.name || 'its class';
  const message = `${problem}: an instance of ${name} has private state, which cannot be copied. ${fix}.`;
  return new HeadwatersError('not-copyable', message, { cause });
}

/** Refuses an entity that would lose a part of itself in the store. */
export function checkCopyable(instance: object): void {
  if (hasHiddenState(instance))
    throw uncopyable(
      instance,
      'A group cannot store this entity',
      'Pass plain data, or make the fields public',
    );
}

/** A prototype whose members say why they fail, where they need what a copy lacks. */
function standInFor(instance: object): object {
  const prototype = prototypeOf(instance);
  let standIn = standIns.get(prototype);
  if (standIn) return standIn;
  standIns.set(prototype, (standIn = Object.create(prototype) as object));
  verdicts.set(standIn, false);
  for (const [name, descriptor] of membersOf(instance)) {
    for (const part of ['value', 'get', 'set'] as const) {
      const member: unknown = descriptor[part];
      if (name === 'constructor' || typeof member !== 'function') continue;
      descriptor[part] = function (this: object, ...args: unknown[]) {
        try {
          return member.apply(this, args);
        } catch (error) {
          if (!(error instanceof TypeError)) throw error;
          throw uncopyable(this, `"${name}" failed on a copy`, 'Map the answer to plain data', error);
        }
      };
    }
    Object.defineProperty(standIn, name, { ...descriptor, configurable: true });
  }
  return standIn;
}

/** A shallow copy of a class instance, which recipes can draft. */
export function draftableCopy<T extends object>(instance: T, prototype: object | null): T {
  const isPartial = prototype === prototypeOf(instance) && hasHiddenState(instance);
  const copy = Object.setPrototypeOf({ ...instance }, isPartial ? standInFor(instance) : prototype) as T;
  return Object.defineProperty(copy, IMMERABLE, { value: true });
}

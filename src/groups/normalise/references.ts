// A bare id never replaces the expanded object of the same entity.
import { Entity } from '../records/entity.js';
import { copyFields, isSameList } from '../records/fields.js';
import { toKey, type Key } from '../records/ids.js';
import {
  Collection,
  Entry,
  LocalRow,
  Nullable,
  Part,
  Reference,
  Wrapper,
  type Shape,
} from '../records/shape.js';
import { subjectOf } from '../records/walk.js';

/** `shape`, with each reference expanded that `other` has expanded under the same path. Changes neither. */
export function keepExpanded(shape: Shape, other: Shape): Shape {
  if (shape === other) return shape;
  const expanded = new Map<string, Shape>();

  function collect(part: Shape, path: string): void {
    if (part instanceof Entity || part instanceof LocalRow) expanded.set(`${path}:${keyOf(part)}`, part);
    else if (part instanceof Part && !(part instanceof Reference))
      part.parts.forEach((each, index) => collect(each, pathInto(part, index, path)));
  }

  /** `counterpart` is what `other` has in the very same place. */
  function expand(part: Shape, counterpart: Shape, path: string): Shape {
    if (part instanceof Reference) {
      const key = keyOf(part);
      // A collection may have one entity twice, in two forms or with other local fields.
      if (keyOf(counterpart) === key) return counterpart instanceof Reference ? part : counterpart;
      return expanded.get(`${path}:${key}`) ?? part;
    }
    if (!(part instanceof Part)) return part;
    const { parts } = part;
    const others = counterpartsIn(counterpart, part);
    const next = parts.map((each, index) => expand(each, others[index], pathInto(part, index, path)));
    return isSameList(next, parts) ? part : withParts(part, next);
  }

  collect(other, '');
  return expanded.size ? expand(shape, other, '') : shape;
}

function keyOf(shape: Shape): Key | undefined {
  if (shape instanceof Reference) return subjectOf(shape)?.key ?? toKey(shape.id);
  return shape instanceof Entity || shape instanceof LocalRow ? subjectOf(shape)!.key : undefined;
}

/** What `other` has in the place of each shape inside `part`. */
function counterpartsIn(other: Shape, part: Part): readonly Shape[] {
  if (other?.constructor !== part.constructor) return [];
  if (!(other instanceof Wrapper)) return (other as Part).parts;
  const { names, parts } = other;
  return (part as Wrapper).names.map((name) => parts[names.indexOf(name)]);
}

function pathInto(part: Part, index: number, path: string): string {
  return part instanceof Wrapper ? `${path}.${part.names[index]}` : path;
}

function withParts(part: Part, parts: Shape[]): Shape {
  if (part instanceof Collection) return new Collection(part.kind, parts, part.leaf);
  if (part instanceof Entry) return new Entry(parts[0], parts[1]);
  if (!(part instanceof Wrapper)) return new Nullable(parts[0]);
  const template = copyFields(part.template);
  part.names.forEach((name, index) => (template[name] = parts[index]));
  return new Wrapper(template, part.names, part.isAnonymous);
}

/** A stored field in the form in which two that name the same entities are equal data. */
export function comparable(stored: unknown): unknown {
  if (stored instanceof Reference) return stored.inner?.current ?? stored.id;
  return stored instanceof Nullable ? comparable(stored.inner) : stored;
}

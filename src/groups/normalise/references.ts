// A bare id never replaces the expanded object of the same entity.
import { Entity } from '../records/entity.js';
import { copyFields, isSameList } from '../records/fields.js';
import { toKey } from '../records/ids.js';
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
    if (part instanceof Entity || part instanceof LocalRow)
      expanded.set(`${path}:${subjectOf(part)!.key}`, part);
    else if (part instanceof Part && !(part instanceof Reference))
      part.parts.forEach((each, index) => collect(each, pathInto(part, index, path)));
  }

  function expand(part: Shape, path: string): Shape {
    if (part instanceof Reference)
      return expanded.get(`${path}:${subjectOf(part)?.key ?? toKey(part.id)}`) ?? part;
    if (!(part instanceof Part)) return part;
    const { parts } = part;
    const next = parts.map((each, index) => expand(each, pathInto(part, index, path)));
    return isSameList(next, parts) ? part : withParts(part, next);
  }

  collect(other, '');
  return expanded.size ? expand(shape, '') : shape;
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

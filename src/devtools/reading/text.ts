import { isObject } from '../../graph/index.js';

const MAX_LEVELS = 4;

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** 'a, b, c and 7 more'. */
export function listed(names: readonly string[], most: number = 3): string {
  const first = names
    .slice(0, most)
    .map((name) => shorten(name, 80))
    .join(', ');
  return names.length > most ? `${first} and ${(names.length - most).toLocaleString('en')} more` : first;
}

/** The pieces of a value's text, made only as far as they are read. No getter is called. */
function* piecesOf(value: unknown, level: number, length: number): Generator<string> {
  if (typeof value === 'string') yield JSON.stringify(value.slice(0, length));
  else if (typeof value === 'function') yield `function ${value.name}`;
  else if (!isObject(value)) yield typeof value === 'bigint' ? `${value}n` : String(value);
  else if (value instanceof Error) yield `${value.name}: ${value.message}`;
  else if (value instanceof Date) yield value.toJSON() ?? 'Invalid Date';
  else if (ArrayBuffer.isView(value)) yield counted(value.byteLength, 'byte');
  else if (level >= MAX_LEVELS) yield '…';
  else if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    let separator = '';
    yield Array.isArray(value) ? '[' : `${value instanceof Set ? 'Set' : 'Map'} [`;
    for (const item of value as Iterable<unknown>) {
      yield separator;
      yield* piecesOf(item, level + 1, length);
      separator = ', ';
    }
    yield ']';
  } else {
    yield '{';
    for (const [index, name] of Object.keys(value).entries()) {
      const member = Object.getOwnPropertyDescriptor(value, name)!;
      yield `${index ? ', ' : ''}${name}: `;
      yield* member.get ? ['(getter)'] : piecesOf(member.value, level + 1, length);
    }
    yield '}';
  }
}

/** Any value as text of at most `length` characters. */
export function preview(value: unknown, length: number): string {
  let text = '';
  try {
    for (const piece of piecesOf(value, 0, length)) if ((text += piece).length > length) break;
  } catch {
    // A revoked proxy throws at every look.
    text += '(unreadable)';
  }
  return shorten(text, length);
}

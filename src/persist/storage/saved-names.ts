import { Definition, HeadwatersError, check } from '../../graph/index.js';
import type { NamePattern } from '../records/changes.js';
import { savedName } from '../snapshot/save-provider.js';

type AnyMembers = (() => Definition) & { readonly familyName: string | undefined };

/** The saved names of a provider, or of a family's members. `known` gives those that a family has had here. */
export function patternOf(what: unknown, known: (family: object) => readonly string[]): NamePattern {
  const isFamily = typeof what === 'function' && 'familyName' in what;
  check(what instanceof Definition || isFamily, 'What is forgotten', 'a provider or a family');
  const names = what instanceof Definition ? [savedName(what) ?? ''].filter(Boolean) : [];
  const family = what as AnyMembers;
  const stems = isFamily
    ? [family.familyName ?? '', ...[...known(family), nameOfAMember(family)].map(stemOf)]
    : [];
  const families = [...new Set(stems)].filter(Boolean);
  if (names.length || families.length) return { names, families };
  throw new HeadwatersError(
    'missing-name',
    'What is forgotten has no name. Give it, or its family, a `name`.',
  );
}

/** A member's name without its arguments. A name of its own may have brackets too. */
function stemOf(name: string): string {
  let depth = 0;
  const bare = name.replace(/"(?:[^"\\]|\\.)*"/g, (text) => ' '.repeat(text.length));
  for (let index = bare.length - 1; index >= 0; index--) {
    depth += Number(bare[index] === ')') - Number(bare[index] === '(');
    if (!depth) return name.slice(0, index);
  }
  return '';
}

/** The name may be on the members, and then only one of them can tell it. */
function nameOfAMember(family: AnyMembers): string {
  try {
    return savedName(family()) ?? '';
  } catch {
    return '';
  }
}

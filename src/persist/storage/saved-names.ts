import { Definition, HeadwatersError, check } from '../../graph/index.js';
import { savedName } from '../snapshot/save-provider.js';

/** Tells the saved names of a provider, or of a family's members. `known` are those that it has had here. */
export function nameMatcher(
  what: unknown,
  known: (owner: object) => readonly string[],
): (name: string) => boolean {
  const isFamily = typeof what === 'function' && 'familyName' in what;
  check(what instanceof Definition || isFamily, 'What is forgotten', 'a provider or a family');
  const family = what as (() => Definition) & { familyName: string | undefined };
  const names = new Set(what instanceof Definition ? [savedName(what) ?? ''] : known(family));
  const stems = isFamily
    ? [family.familyName ?? '', stemOfMembers(family), ...Array.from(names, stemOf)]
    : [];
  const prefixes = [...new Set(stems)].filter(Boolean).map((stem) => `${stem}(`);
  names.delete('');
  if (!names.size && !prefixes.length)
    throw new HeadwatersError(
      'missing-name',
      'What is forgotten has no name. Give it, or its family, a `name`.',
    );
  return (name) =>
    names.has(name) || (name.endsWith(')') && prefixes.some((prefix) => name.startsWith(prefix)));
}

function stemOf(name: string): string {
  return name.slice(0, name.indexOf('('));
}

/** The name may be on the members, and then only one of them can tell it. */
function stemOfMembers(family: () => Definition): string {
  try {
    return stemOf(savedName(family()) ?? '(');
  } catch {
    return '';
  }
}

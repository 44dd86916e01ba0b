// What the bindings are given: a container, and a listenable or a function that gives one.
import { HeadwatersError, Scope, check, selectionOf, type Listenable } from '../graph/index.js';

export type Source<T> = Listenable<T> | (() => Listenable<T>);

export function getterOf<T>(source: Source<T>): () => Listenable<T> {
  // A mutation is a function too. So is a family, which `selectionOf` refuses.
  if (typeof source === 'function' && !('select' in source) && !('overrideWith' in source)) return source;
  const selection = selectionOf(source as Listenable<T>);
  return () => selection;
}

export function checkContainer(container: unknown, user: string): Scope {
  check(container instanceof Scope, `The container given to ${user}`, 'a result of createContainer or child');
  return container;
}

export function missingContainer(user: string, fix: string): never {
  throw new HeadwatersError('missing-scope', `${user} found no container. ${fix}`);
}

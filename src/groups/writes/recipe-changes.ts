import { applyRecipe, isObject, type Fields, type Recipe } from '../../graph/index.js';
import { getField } from '../records/fields.js';

/**
 * The fields that a recipe touched, with their new values. Assigning an equal value counts, though
 * immer would give no patch for it: such a write must still beat an older load.
 */
export function changesBy(recipe: Recipe<Fields>, base: Fields): Fields {
  const touched = new Set<string>();
  const result = applyRecipe(base, (draft) => {
    const spy = new Proxy(draft, {
      set(_, name, value) {
        if (typeof name === 'string' && !(name in base && !Object.hasOwn(base, name))) touched.add(name);
        return Reflect.set(draft, name, value);
      },
    });
    const returned = recipe(spy);
    // `(book) => book.likes++` returns a number by accident.
    return isObject(returned) && returned !== spy ? returned : undefined;
  });
  for (const name of Object.keys({ ...base, ...result })) {
    if (!Object.is(getField(base, name), getField(result, name))) touched.add(name);
  }
  return Object.fromEntries(Array.from(touched, (name) => [name, getField(result, name)]));
}

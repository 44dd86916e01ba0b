import fc from 'fast-check';
import { asyncProvider, group, oneOf, type Group } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { expect, it } from 'vitest';
import { app, memoryStorage, useFakeTime, visit } from './support.js';

useFakeTime();

const tags = group<any>('tags');
const people: Group<any> = group<any>('people', {
  relations: {
    friends: () => people,
    'work.team': () => teams,
    tags: tags.local('weight'),
    follows: () => oneOf({ tag: tags, team: teams }, 'kind').asRecord(),
  },
});
const teams: Group<any> = group<any>('teams', { relations: { lead: () => people.orNull() } });

const id = fc.constantFrom(0, 1, 2, '3', 4n, '', '__proto__', '</script>', 'NaN');
const extra = fc.anything({
  maxDepth: 2,
  maxKeys: 3,
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  stringUnit: 'binary',
});
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
const plain = { requiredKeys: ['id' as const], noNullPrototype: true };
/** An entity, or now and then an object whose id is `null`. */
const object = (fields: Record<string, fc.Arbitrary<unknown>> = {}) =>
  fc.record({ id: fc.option(id), extra, ...fields }, plain);
const related = (entity: fc.Arbitrary<object>) => fc.option(fc.oneof(entity, entity, id));
const person = (depth: number): fc.Arbitrary<object> => {
  if (!depth) return object();
  const team = object({ lead: related(person(depth - 1)) });
  const followed = object({ kind: fc.constantFrom('tag', 'team', 'topic') });
  return object({
    work: fc.record({ team: related(team) }, { noNullPrototype: true }),
    friends: few(related(person(depth - 1))),
    tags: few(related(object({ weight: fc.nat(2) }))),
    follows: fc.record({ first: related(followed), second: related(followed) }, { noNullPrototype: true }),
  });
};
const graphs = fc.record({
  lists: fc.array(few(fc.option(person(2))), { minLength: 1, maxLength: 3 }),
  removed: few(id),
});
type Graph = typeof graphs extends fc.Arbitrary<infer T> ? T : never;

function serve({ lists, removed }: Graph) {
  const server = app();
  const define = (build: (index: number) => unknown) =>
    lists.map((_, index) =>
      asyncProvider<any>(() => build(index), { name: `list ${index}`, restorable: true, group: people }),
    );
  const served = define((index) => lists[index]);
  const waiting = define(() => new Promise(() => {}));
  served.forEach((each) => server.open(each));
  for (const each of removed) people.remove(server.container, each);
  return {
    server,
    snapshot: dehydrate(server.container),
    expected: () => served.map((each) => server.open(each).value),
    shownBy: ({ open }: Pick<typeof server, 'open'>) => waiting.map((each) => open(each).value),
  };
}

it('gives back any graph of entities, linked as it was', () => {
  const property = fc.property(graphs, id, (graph, renamed) => {
    const { server, snapshot, expected, shownBy } = serve(graph);
    const hydrated = app();
    hydrate(hydrated.container, new TextDecoder().decode(new TextEncoder().encode(snapshot)));
    const clients = [hydrated, visit(memoryStorage(snapshot))];
    expect(snapshot).not.toContain('<');
    for (const client of clients) expect(shownBy(client)).toEqual(expected());

    for (const { container } of [server, ...clients]) {
      for (const each of [people, teams, tags]) each.update(container, renamed, { extra: 'renamed' });
    }
    for (const client of clients) expect(shownBy(client)).toEqual(expected());
    expect([server, ...clients].flatMap(({ errors }) => errors)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it('takes a damaged snapshot either whole or not at all', () => {
  const damage = fc.record({
    at: fc.nat(),
    cut: fc.constantFrom(0, 1, 7, Infinity),
    added: fc.constantFrom('', '1', '"', ',', ']', ' ', 'x'),
  });
  const property = fc.property(graphs, fc.array(damage, { minLength: 5 }), (graph, damages) => {
    const { snapshot, expected, shownBy } = serve(graph);
    for (const { at, cut, added } of damages) {
      const place = at % snapshot.length;
      const client = visit(memoryStorage(snapshot.slice(0, place) + added + snapshot.slice(place + cut)));
      const shown = shownBy(client);
      const isRefused = client.errors.length > 0;
      expect(shown).toEqual(isRefused ? graph.lists.map(() => undefined) : expected());
      expect(client.codes()).toEqual(isRefused ? ['bad-snapshot'] : []);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

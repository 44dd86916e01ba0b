import fc from 'fast-check';
import { family, group, stateProvider } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import { app, book, books, remote, type Book } from '../support.js';
import { inEachStorage, setting } from './storages.js';

const theme = setting('theme', 'light');
const odd = setting<unknown>('odd', undefined);

function nested(depth: number) {
  let value: unknown = [];
  for (let level = 0; level < depth; level++) value = { value };
  return value;
}

function circular() {
  const root = { rows: [] as unknown[] };
  for (let index = 0; index < 12_000; index++) root.rows.push({ index, root });
  return root;
}

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return { proxy };
}

inEachStorage((newProfile) => {
  it('any name, argument, id and value comes back', async () => {
    const text = fc.oneof(
      fc.constantFrom(
        'NaN',
        '__proto__',
        'constructor',
        '\n',
        '\t',
        '\ud800',
        '"',
        '1\t2\t',
        'Infinity',
        '-0',
        '1e21',
      ),
      fc.string({ unit: 'binary', minLength: 1 }),
    );
    const value = fc.anything({
      maxDepth: 2,
      key: text,
      stringUnit: 'binary',
      withBigInt: true,
      withMap: true,
      withSet: true,
    });
    const id = fc.oneof(text, fc.constantFrom(0, -1, 1.5, Infinity, 2 ** 60));
    const property = fc.asyncProperty(text, text, id, value, async (name, argument, id, value) => {
      const profile = newProfile();
      const things = group<any>(name);
      const options = { restorable: true, group: things.at('thing') };
      const member = family((_: string) => stateProvider<any>(() => null, options), { name })(argument);
      await profile.visit(({ container }) => container.set(member, { value, thing: { id, list: [value] } }));
      expect(await profile.visit(({ open }) => open(member))).toEqual({
        value,
        thing: { id, list: [value] },
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('a large value comes back, with its holes and circles', async () => {
    const profile = newProfile();
    const many = Array.from({ length: 12_000 }, (_, index) => [`key ${index}`, index] as const);
    const value = {
      holes: Object.assign([1], { 15_000: 2 }),
      map: new Map(many),
      record: Object.fromEntries(many),
    };
    const loop = setting<any>('loop', null);
    await profile.visit(({ container }) => (container.set(odd, value), container.set(loop, circular())));
    const [restored, root] = await profile.visit(({ open }) => [open(odd), open(loop)]);
    expect(restored).toStrictEqual(value);
    expect(root.rows[11_999].root === root).toBe(true);
  });

  describe('a value that cannot be saved', () => {
    it.each<[string, () => unknown]>([
      [
        'a getter that throws',
        () => ({
          get bad() {
            throw null;
          },
        }),
      ],
      ['a revoked proxy', revoked],
      ['a promise', () => ({ later: Promise.resolve() })],
      ['1,600 levels', () => nested(1600)],
      ['100,000 levels', () => nested(100_000)],
    ])('(%s) is reported, and costs neither another nor the last good one', async (_, make) => {
      const profile = newProfile();
      await profile.visit(({ container }) => container.set(odd, 'good'));
      const { container, errors, flush } = await profile.tab();
      container.set(odd, make());
      container.set(theme, 'dark');
      await flush();
      expect(errors).toMatchObject([{ code: 'not-serialisable', message: expect.stringContaining('odd') }]);
      expect(await profile.visit(({ open }) => [open(theme), open(odd)])).toEqual(['dark', 'good']);
    });

    it('at whatever depth the stack ends costs no other', async () => {
      for (let depth = 500; depth < 12_000; depth = Math.ceil(depth * 1.25)) {
        const profile = newProfile();
        const { container, flush } = await profile.tab();
        container.set(odd, nested(depth));
        container.set(theme, 'dark');
        await flush();
        expect((await profile.tab()).open(theme)).toBe('dark');
      }
    });

    it("in an entity's field names its provider, and is saved once it is mended", async () => {
      const profile = newProfile();
      const list = remote('list', { group: books });
      const tab = await profile.tab();
      await list.load(tab, [book(1), book(2)]);
      await tab.flush();
      books.update(tab.container, 1, { title: 'New', summary: Symbol() } as unknown as Book);
      books.update(tab.container, 2, { likes: 2 });
      await tab.flush();
      const saved = () => profile.visit(({ open }) => open(list.provider).value);
      expect(tab.errors).toMatchObject([
        { code: 'not-serialisable', message: expect.stringMatching(/books 1.*list/) },
      ]);
      expect(await saved()).toEqual([book(1), book(2, { likes: 2 })]);
      books.update(tab.container, 1, { summary: 'Plain' });
      await tab.flush();
      expect((await saved())![0]).toEqual(book(1, { title: 'New', summary: 'Plain' }));
    });
  });

  it("an entity whose id is 'NaN' is restored", async () => {
    const profile = newProfile();
    const list = remote('list', { group: books });
    await profile.visit((first) => list.load(first, [book('NaN'), book(1)]));
    await profile.visit(({ container }) => books.update(container, 'NaN', { likes: 1 }));
    expect(await profile.visit(({ open }) => open(list.provider).value)).toEqual([
      book('NaN', { likes: 1 }),
      book(1),
    ]);
  });
});

it("an entity whose id is 'NaN' is hydrated", async () => {
  const list = remote('list', { group: books });
  const [server, client] = [app(), app()];
  await list.load(server, [book('NaN')]);
  hydrate(client.container, dehydrate(server.container));
  expect(client.open(list.provider).value).toEqual([book('NaN')]);
});

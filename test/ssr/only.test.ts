import { asyncProvider, family, mutation, stateProvider } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import { app, book, books, never, pass, useFakeTime } from '../persist/support.js';

useFakeTime();

const failsWith = (code: string) => expect.objectContaining({ code });

describe("dehydrate's only", () => {
  it('sends the listed providers and families with their entities, and nothing else', async () => {
    const shelf = family((id: number) => asyncProvider(async () => [book(id)], { group: books }), {
      name: 'shelf',
    });
    const theme = stateProvider(() => 'light', { name: 'theme' });
    const hidden = asyncProvider(async () => [book(9)], { name: 'hidden', group: books, restorable: true });
    const server = app();
    for (const each of [shelf(1), shelf(2), hidden]) server.open(each);
    server.container.set(theme, 'dark');
    await pass();
    const snapshot = dehydrate(server.container, { only: [shelf, theme, shelf(1)] });
    expect(snapshot).not.toMatch(/hidden|Book 9/);
    expect(dehydrate(server.container, { only: [shelf(2)] })).not.toContain('Book 1');
    expect(dehydrate(server.container, { only: [] })).not.toContain('Book');

    const { container, open } = app();
    hydrate(container, snapshot);
    expect([open(shelf(1)).value, open(shelf(2)).value, open(theme)]).toEqual([[book(1)], [book(2)], 'dark']);
  });

  it('sends neither the value nor the arguments of what they depend on', async () => {
    const token = family((cookie: string) => asyncProvider(async () => `SECRET for ${cookie}`), {
      name: 'token',
    });
    const profile = asyncProvider(async (ref) => (await ref.watch(token('COOKIE').future)).length, {
      name: 'profile',
    });
    const { container } = app();
    await container.read(profile.future);
    expect(dehydrate(container, { only: [profile] })).not.toMatch(/SECRET|COOKIE/);
  });

  it('leaves a provider that has no value to the browser', async () => {
    const providers = [never, () => Promise.reject(new Error('private')), never].map((build, index) =>
      asyncProvider(build, { name: `absent ${index}` }),
    );
    const { container, open } = app();
    providers.slice(0, 2).forEach(open);
    await pass();
    expect(dehydrate(container, { only: providers })).not.toMatch(/absent|private/);
  });

  it('refuses a provider that cannot be saved', async () => {
    const unnamed = family((id: number) => asyncProvider(() => id));
    const byIdentity = family((_: () => void) => asyncProvider(() => 1), { name: 'byIdentity' });
    const opaque = asyncProvider(() => ({ run() {} }), { name: 'opaque' });
    const { container, open } = app();
    for (const each of [unnamed(1), byIdentity(() => {}), opaque]) open<unknown>(each);
    await pass();
    expect(() => dehydrate(container, { only: [unnamed] })).toThrow(failsWith('missing-name'));
    expect(() => dehydrate(container, { only: [asyncProvider(never)] })).toThrow(failsWith('missing-name'));
    expect(() => dehydrate(container, { only: [byIdentity] })).toThrow(failsWith('not-serialisable'));
    expect(() => dehydrate(container, { only: [opaque] })).toThrow(failsWith('not-serialisable'));
  });

  const named = asyncProvider(never, { name: 'named' });
  it.each([
    ['a bare list', [named]],
    ['null', null],
    ['one provider', { only: named }],
    ['null for the list', { only: null }],
    ['a name', { only: ['named'] }],
    ['a future', { only: [named.future] }],
    ['a group', { only: [books] }],
    ['a mutation', { only: [mutation()] }],
    ['a gap', { only: [undefined] }],
  ])('refuses %s, and does not send everything instead', (_, options) => {
    expect(() => dehydrate(app().container, options as never)).toThrow(failsWith('invalid-argument'));
  });
});

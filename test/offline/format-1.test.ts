// Every release must open these. The fixtures are what a storage held, by key, and are never rewritten.
import { readFileSync } from 'node:fs';
import { queuedMutation } from 'headwaters/offline';
import { expect, test, vi } from 'vitest';
import { openBrowser } from './support/browser.js';
import { World } from './support/world.js';

const SAVED_AT = 1_800_000_000_000;
const LIKE_KEY = '1231a6f7-e484-4ecf-81db-dad20eb76979';
const tempIdOf = (digit: number) => `hw-temp-00000000-0000-4000-8000-00000000000${digit}`;
const read = (name: string): Record<string, string> =>
  JSON.parse(readFileSync(new URL(`./fixtures/${name}.json`, import.meta.url), 'utf8'));

/** The server has applied a creation, and a like whose answer never came. */
async function start(stored: Record<string, string>, user = 'ann') {
  const world = new World(openBrowser({ stored }));
  vi.setSystemTime(SAVED_AT);
  world.user = user;
  world.server.handle({ user: 'ann', key: 'first', command: { type: 'add', text: 'sent' } });
  world.server.handle({ user: 'ann', key: LIKE_KEY, command: { type: 'like', id: 'a' } });
  const recorded: unknown[] = [];
  const record = queuedMutation('record', { send: async (_, args: unknown) => void recorded.push(args) });
  const tab = world.start({ also: [record], persists: false });
  tab.box.pause();
  await world.idle();
  return { world, tab, recorded };
}

async function expectWhole(stored: Record<string, string>) {
  const { world, tab, recorded } = await start(stored);
  expect(tab.statuses()).toEqual([
    ...['add failed', 'edit failed', 'edit waiting', 'like waiting', 'add waiting'],
    ...Array(5).fill('edit waiting'),
    'record waiting',
  ]);
  expect(tab.writes()[0]).toMatchObject({ attempts: 1, error: { status: 422, message: 'HTTP 422' } });
  expect(tab.rows()).toEqual([
    { id: 'a', text: 'A', likes: 1 },
    { id: 'b', text: 'rate limited', likes: 0 },
    { id: 'n1', text: 'sent', likes: 0 },
    { id: tempIdOf(3), text: 'child 5', likes: 0, parentId: 'n1' },
  ]);

  tab.box.resume();
  await world.pass(59_000);
  expect(world.applied.slice(2)).toEqual(['add child n1', ...[...'12345'].map((n) => `edit n2 child ${n}`)]);
  expect(recorded).toStrictEqual([
    { n2: new Map([['n2', new Set([7n])]]), at: new Date(5), none: undefined, text: '<é\u2028😀' },
  ]);
  await world.pass(1000);
  await tab.edit(tempIdOf(1), 'by its old id').done;
  expect(world.applied.slice(-2)).toEqual(['edit b rate limited', 'edit n1 by its old id']);
  expect([tab.rows(), tab.errors]).toEqual([world.server.notesOf('ann'), []]);
}

test('a queue of format 1 opens whole, and is sent', () => expectWhole(read('format-1')));

test.each<[string, (text: string) => string]>([
  ['parsed and printed again', (text) => JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')],
  ['given a byte-order mark and a line end', (text) => `\uFEFF${text}\n`],
])('so it does if each text was %s', (_, change) =>
  expectWhole(Object.fromEntries(Object.entries(read('format-1')).map(([key, text]) => [key, change(text)]))),
);

test("it has the other account's write", async () => {
  const { tab } = await start(read('format-1'), 'bob');
  expect(tab.writes()).toMatchObject([{ name: 'edit', args: { id: 'a', text: "bob's" } }]);
});

test('a sign-out that was cut short is finished', async () => {
  const { world, tab } = await start(read('format-1-signing-out'));
  expect([tab.writes(), tab.errors]).toEqual([[], []]);
  expect([...world.browser.stored.values()].join()).not.toContain('ann');
  expect(world.cells).toHaveLength(1);
});

test("a newer release's record is reported and left where it is, and the rest go", async () => {
  const stored = read('newer-format');
  const { world, tab } = await start(stored);
  tab.box.resume();
  await Promise.all(Array.from({ length: 20 }, () => tab.like('b').done));
  expect(tab.errors).toMatchObject([{ code: 'bad-write', message: expect.stringContaining('newer format') }]);
  expect(Object.fromEntries(world.browser.stored)).toMatchObject(stored);
});

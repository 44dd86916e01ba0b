// The checks of scripts/responses must fail for a model that loses or misreads something.
import { group } from 'headwaters';
import { expect, it } from 'vitest';
import { check, pagedScreen, plainScreen } from '../../scripts/responses/checks.js';
import { byKind, type Model } from '../../scripts/responses/model.js';

const users = group<any>('users');
const identify = byKind({ user: users }, ({ type }) => type);
const user = (id: number, more?: object) => ({ type: 'user', id, ...more });
const modelWith = (binding: Model['group']): Model => ({ file: '', group: binding, lists: [], identify });
const checkPlain = (model: Model, sent: unknown) => check(model, sent, plainScreen(model, sent));

it('counts what it has compared', async () => {
  const sent = [{ by: user(1) }, { by: user(1) }, null];
  expect(await checkPlain(modelWith(users.at('by')), sent)).toEqual({ values: 5, entities: 1, places: 2 });
});

it('fails for a field that shows another value', async () => {
  const sent = [user(1, { rank: 1 }), user(1, { rank: 2 })];
  await expect(checkPlain(modelWith(users), sent)).rejects.toThrow('value.0.rank shows 2, and should show 1');
});

it('fails for a place that an update does not reach', async () => {
  const sent = { by: user(1), to: user(1) };
  await expect(checkPlain(modelWith(users.at('by')), sent)).rejects.toThrow('after updates, value.to.mark');
});

it('fails for a lost row', async () => {
  const rows = [1, 2].map((at) => ({ at, by: user(1) }));
  const list = { name: '', rows: () => rows, group: users.at('by'), rowKey: (row: any) => row.by.id };
  await expect(check(modelWith(list.group), rows, pagedScreen(list, rows, 'cursor', 1))).rejects.toThrow(
    'value shows 1 rows, and should show 2',
  );
});

it('fails for a snapshot that shows another value', async () => {
  const model = modelWith(users);
  const screen = plainScreen(model, user(1));
  const opens = [screen.open, () => () => user(2)];
  const unfaithful = { ...screen, open: (container: any) => opens.shift()!(container) };
  await expect(check(model, user(1), unfaithful)).rejects.toThrow('The snapshot shows another value');
});

import { asyncProvider, group, oneOf } from 'headwaters';
import { expect, it } from 'vitest';
import { pass, useFakeTime } from '../persist/support.js';
import { browser } from '../persist/tabs.js';

useFakeTime();

const users = group<any>('users');
const teams = group<any>('teams');
const tasks = group<any>('tasks', {
  relations: {
    owner: oneOf({ user: users, team: teams }, 'type'),
    editor: users.orNull(),
    readers: users.local('role'),
  },
});

it('gives another tab the same value for a write of any shape', async () => {
  const tabs = browser([users, teams, tasks]);
  const [here, there] = [tabs.tab(), tabs.tab()];
  const detail = asyncProvider(() => ({ id: 1, due: 'May', editor: { id: 7 } }), { group: tasks });
  for (const { open } of [here, there]) open(detail);
  async function expectInBoth(expected: object) {
    await pass();
    tabs.deliver();
    expect([here, there].map(({ container }) => container.read(detail).value)).toEqual([expected, expected]);
  }

  const task = {
    id: 1,
    owner: { type: 'team', id: 7 },
    readers: [8, { id: 9, role: 'guest' }, { id: null }, null],
  };
  tasks.put(here.container, { ...task, editor: 7 }, { whole: true });
  await expectInBoth({ ...task, editor: { id: 7 } });

  for (const id of [7, 8]) users.remove(here.container, id);
  tasks.update(here.container, 1, { owner: { type: 'robot', id: 7 } });
  await expectInBoth({
    id: 1,
    owner: { type: 'robot', id: 7 },
    editor: null,
    readers: task.readers.slice(1),
  });
  expect([...here.errors, ...there.errors]).toEqual([]);
});

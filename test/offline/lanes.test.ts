import { queuedMutation } from 'headwaters/offline';
import { expect, test } from 'vitest';
import { notes } from './support/notes-app.js';
import { offline, online } from './support/world.js';

test('a named lane orders unrelated writes, and lets related ones pass', async () => {
  const started: string[] = [];
  const step = queuedMutation('step', {
    optimistic: (tx, name: string) => void notes.update(tx.optimistic, 'a', { text: name }),
    lane: (name) => name[0]!,
    send: (_, name) => new Promise<void>(() => started.push(name)),
  });
  const { world, tab } = await online({}, { also: [step] });
  for (const name of ['x1', 'x2', 'y1']) step.enqueue(tab.container, name);
  await world.idle();
  expect(started).toEqual(['x1', 'y1']);
});

test('tx.turn() in send does not wait for the writes behind it', async () => {
  const step = queuedMutation('step', {
    optimistic: (tx, text: string) => void notes.update(tx.optimistic, 'a', { text }),
    send: (tx) => tx.turn(),
  });
  const { tab } = await online({}, { also: [step] });
  step.enqueue(tab.container, 'one');
  await step.enqueue(tab.container, 'two').done;
  expect(tab.texts()).toEqual(['two', 'B']);
});

test('writes that say nothing of what they change go in order, and hold up no others', async () => {
  const started: string[] = [];
  const answers: (() => void)[] = [];
  const also = ['subscribe', 'unsubscribe'].map((name) =>
    queuedMutation<void>(name, {
      send: () => new Promise<void>((resolve) => (started.push(name), answers.push(resolve))),
    }),
  );
  const { world, tab } = await online({}, { also });
  for (const each of also) each.enqueue(tab.container, undefined);
  await tab.edit('a', 'passes').done;
  expect(started).toEqual(['subscribe']);
  answers[0]!();
  await world.idle();
  expect(started).toEqual(['subscribe', 'unsubscribe']);
});

test.each([false, true])(
  'a write waits for the creation of an entity that it names by an id which the app chose (reload: %s)',
  async (reloads) => {
    const { world, tab } = await offline();
    tab.add('parent', undefined, 'n1');
    const next = reloads ? await world.reload(tab) : tab;
    next.add('child', 'n1', 'n2');
    next.edit('b', 'other');
    world.fates.push(503);
    await world.setOnline(true);
    await world.pass(1000);
    expect(world.applied).toEqual(['edit b other', 'add parent', 'add child n1']);
  },
);

test('naming an entity that is only being edited makes no write wait', async () => {
  const { world, tab } = await online();
  world.fates.push('request waits');
  tab.edit('a', 'slow');
  await tab.add('child', 'a').done;
  expect(world.applied).toEqual(['add child a']);
});

// @vitest-environment happy-dom
import { outbox, queuedMutation } from 'headwaters/offline';
import { describe, expect, test } from 'vitest';
import { inspect, newContainer, setUp, settle } from './support.js';

setUp();

const note = queuedMutation('note', {
  async send(_, { text }: { text: string }) {
    if (text === 'rude') throw Object.assign(new Error('Not here.'), { status: 403 });
  },
});

function memoryStorage() {
  const items = new Map<string, string>();
  return {
    getItem: (key: string) => items.get(key),
    setItem: (key: string, value: string) => void items.set(key, value),
    removeItem: (key: string) => void items.delete(key),
  };
}

async function openQueue() {
  const container = newContainer();
  const queue = outbox(container, { storage: memoryStorage(), mutations: [note] });
  const inspector = inspect(container);
  inspector.open('Outbox');
  await settle();
  return { ...inspector, queue, write: (text: string) => note.enqueue(container, { text }) };
}

describe('the outbox tab', () => {
  test('is there while an outbox is, also one that starts later', async () => {
    const { container, all } = inspect();
    const tabs = () => all('[role=tab]').map((tab) => tab.textContent);
    const without = ['Providers', 'Entities', 'Optimistic', 'Log'];
    expect(tabs()).toEqual(without);

    const queue = outbox(container, { storage: memoryStorage(), mutations: [note] });
    await settle();
    expect(tabs()).toEqual(['Providers', 'Entities', 'Optimistic', 'Outbox', 'Log']);
    queue.stop();
    await settle();
    expect(tabs()).toEqual(without);
  });

  test('lists the waiting writes in order, and keeps a refused one with its error', async () => {
    const { queue, write, rows } = await openQueue();
    queue.pause();
    write('kind');
    write('rude');
    await settle();
    expect(rows()).toEqual([
      ['note', '{text: "kind"}', 'waiting', ''],
      ['note', '{text: "rude"}', 'waiting', ''],
    ]);

    queue.resume();
    await settle();
    expect(rows()).toEqual([['note', '{text: "rude"}', 'failed 1 attempt', 'Error: Not here.']]);
  });

  test('draws the first hundred, finds the rest by their arguments, and shows markup as text', async () => {
    const { queue, write, rows, filter, all } = await openQueue();
    queue.pause();
    for (let index = 0; index < 150; index++) write(`<img id=${index}>`);
    await settle();
    expect(rows()).toHaveLength(100);
    filter('id=149');
    expect(rows().map(([, args]) => args)).toEqual(['{text: "<img id=149>"}']);
    expect(all('img')).toEqual([]);
  });

  test('adds no provider to the app, and shows nothing from before a reset', async () => {
    const { container, queue, write, rows, open, boxes } = await openQueue();
    queue.pause();
    write('private');
    await settle();
    container.reset();
    await settle();
    expect(rows()).toEqual([]);
    open('Providers');
    expect(boxes()).toEqual([]);
  });
});

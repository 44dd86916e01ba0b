import fc from 'fast-check';
import { group, type Container } from 'headwaters';
import { expect, it, vi } from 'vitest';
import { book, books, useFakeTime } from './support.js';
import { browser } from './tabs.js';

useFakeTime();

const writes = {
  put: (container: Container, title: string) => books.put(container, book(1, { title })),
  update: (container: Container, title: string) => books.update(container, 1, { title }),
  remove: (container: Container) => books.remove(container, 1),
};
type Write = keyof typeof writes;

function tabsWithBook(count: number) {
  const { tab, deliver } = browser();
  const tabs = Array.from({ length: count }, () => tab());
  writes.put(tabs[0]!.container, 'first');
  deliver();
  return {
    tabs,
    deliver,
    titles: () => tabs.map(({ open }) => open(books.entity(1))?.title ?? open(books.entity(1))),
  };
}

it.each<[Write, Write, string | undefined]>([
  ['update', 'update', 'later'],
  ['put', 'update', 'later'],
  ['update', 'put', 'later'],
  ['remove', 'put', 'later'],
  ['put', 'remove', undefined],
  ['update', 'remove', undefined],
  ['remove', 'update', undefined],
])('%s crossing a later %s leaves %s in both tabs', (earlier, later, expected) => {
  const { tabs, deliver, titles } = tabsWithBook(2);
  vi.advanceTimersByTime(100);
  writes[earlier](tabs[0]!.container, 'earlier');
  vi.advanceTimersByTime(100);
  writes[later](tabs[1]!.container, 'later');
  deliver();
  expect(titles()).toEqual([expected, expected]);
});

it('keeps both of two crossing writes to different fields', () => {
  const { tabs, deliver } = tabsWithBook(2);
  books.update(tabs[0]!.container, 1, { likes: 1 });
  books.update(tabs[1]!.container, 1, { title: 'New' });
  deliver();
  for (const { container } of tabs)
    expect(books.get(container, 1)).toEqual({ id: 1, title: 'New', likes: 1 });
});

it('prefers the higher version to the later write', () => {
  const notes = group<{ id: number; text: string; version: number }>('notes', {
    version: (note) => note.version,
  });
  const { tab, deliver } = browser([notes]);
  const [a, b] = [tab(), tab()];
  notes.put(a.container, { id: 1, text: 'higher', version: 3 });
  vi.advanceTimersByTime(100);
  notes.put(b.container, { id: 1, text: 'later', version: 2 });
  deliver();
  expect([a, b].map(({ container }) => notes.get(container, 1)!.text)).toEqual(['higher', 'higher']);
});

it('ends in agreement however three tabs write, remove and hear', () => {
  const step = fc.record({
    tab: fc.nat(2),
    action: fc.constantFrom('put', 'update', 'remove', 'hear' as const),
    wait: fc.constantFrom(0, 0, 10),
  });
  const property = fc.property(fc.array(step, { maxLength: 14, size: 'max' }), (steps) => {
    const { tabs, deliver, titles } = tabsWithBook(3);
    steps.forEach(({ tab, action, wait }, index) => {
      vi.advanceTimersByTime(wait);
      if (action === 'hear') tabs[tab]!.channel.receive(1);
      else writes[action](tabs[tab]!.container, `title ${index}`);
    });
    deliver();
    expect(titles()).toEqual(Array(3).fill(titles()[0]));
    expect(tabs.flatMap(({ errors }) => errors)).toEqual([]);
    for (const { container } of tabs) container.dispose();
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

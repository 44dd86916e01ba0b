import {
  asyncProvider,
  createContainer,
  family,
  group,
  type AsyncValue,
  type ContainerOptions,
} from 'headwaters';
import { afterEach, beforeEach, expect, onTestFinished, vi } from 'vitest';
import { deferred } from '../../../test/support/deferred.js';

export interface Book {
  id: number;
  title: string;
}

export const endOfTick = () => new Promise((resolve) => setTimeout(resolve, 2));

/** A state in a few words, such as 'loading Emma (reloading)'. */
export function describeState({ status, value, isReloading }: AsyncValue<Book[]>): string {
  return [status, value?.map(({ title }) => title).join(), isReloading && '(reloading)']
    .filter(Boolean)
    .join(' ');
}

/** A search whose requests the test answers, in a container that keeps nothing unused. */
export function createShelf(defaults?: ContainerOptions['defaults']) {
  const books = group<Book>('books');
  const requests: ({ text: unknown; signal: AbortSignal } & ReturnType<typeof deferred<Book[]>>)[] = [];
  const search = family((text: unknown) =>
    asyncProvider(
      ({ signal }) => {
        const request = { text, signal, ...deferred<Book[]>() };
        requests.push(request);
        return request.promise;
      },
      { group: books },
    ),
  );
  const container = createContainer({ defaults: { keepAlive: false, retry: false, ...defaults } });
  onTestFinished(() => container.dispose());
  return {
    books,
    search,
    container,
    requests,
    asked: () => requests.map(({ text }) => text),
    /** Answers the last request for `text`. A book's id is the code of its first letter. */
    answer(text: unknown, ...titles: string[]) {
      const request = requests.findLast((each) => each.text === text)!;
      request.resolve(titles.map((title) => ({ id: idOf(title), title })));
    },
  };
}

export const idOf = (title: string) => title.charCodeAt(0);

/** Fails each test in which a framework or a container warns. */
export function forbidWarnings() {
  const warnings: unknown[] = [];
  beforeEach(() => {
    for (const method of ['warn', 'error'] as const) {
      vi.spyOn(console, method).mockImplementation((...parts) => void warnings.push(parts));
    }
  });
  afterEach(() => expect(warnings.splice(0)).toEqual([]));
}

// rxjs closes an iterator or a readable stream only when its next value comes.
import type { Observer } from 'rxjs';

type Pulled = Partial<
  AsyncIterable<unknown> & Pick<ReadableStream, 'getReader'> & { pipe: unknown; destroy(): void }
>;

/**
 * Pulls the values of a readable stream or an async iterable. Returns the function that closes it, without
 * waiting for the value that has been asked for.
 */
export function pull(input: unknown, observer: Observer<unknown>): () => Promise<unknown> {
  const source = input as Pulled;
  let reader: ReadableStreamDefaultReader | undefined;
  let iterator: AsyncIterator<unknown> | undefined;
  let isOpen = true;

  async function run(): Promise<void> {
    // A stream's own iterator, like a generator, queues `return` behind a pending `next`.
    reader = source.getReader?.();
    if (!reader) iterator = source[Symbol.asyncIterator]!();
    while (isOpen) {
      const { done, value } = await (reader?.read() ?? iterator!.next());
      if (done) return;
      if (isOpen) observer.next(value);
    }
  }

  const end = (tell: () => void): void => {
    reader?.releaseLock();
    if (!isOpen) return;
    isOpen = false;
    tell();
  };
  run().then(
    () => end(() => observer.complete()),
    (error) => end(() => observer.error(error)),
  );

  return async () => {
    if (!isOpen) return;
    isOpen = false;
    // One of Node's streams.
    if (source.pipe) source.destroy?.();
    return reader?.cancel() ?? iterator?.return?.();
  };
}

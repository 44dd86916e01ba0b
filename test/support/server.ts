import { setupServer } from 'msw/node';
import { onTestFinished } from 'vitest';
import {
  createBackend,
  generateCatalog,
  matches,
  type Backend,
  type BackendOptions,
  type Hold,
  type RequestMatcher,
} from '../../examples/books/backend/index.js';
import { ApiClient } from '../../examples/books/data/api-client.js';
import { send } from '../../examples/books/data/http.js';

const ORIGIN = 'http://books.test';

export interface TestServer extends Omit<Backend, 'close'> {
  /** For `apiBaseUrl.overrideWithValue`. */
  baseUrl: string;
  /** The example's client, aimed at this server. */
  api: ApiClient;
  /** Sends a line such as 'GET /api/books?page=2' and gives the JSON. An error status rejects with it. */
  call<Reply = any>(line: string, options?: { body?: unknown; signal?: AbortSignal }): Promise<Reply>;
  /** The requests so far as such lines: all, or those that match. */
  requests(matcher?: RequestMatcher): string[];
  /** The next such request waits before the server acts on it. */
  holdRequest(matcher: RequestMatcher): Hold;
  /** The server acts on the next such request at once, and its reply waits. */
  holdReply(matcher: RequestMatcher): Hold;
  /** The next such request is refused, and writes nothing. Default: 500. */
  failNext(matcher: RequestMatcher, status?: number, message?: string): void;
  /** Happens by itself when the test ends. Call it before starting another server in the same test. */
  close(): void;
}

/** Starts a fresh books backend for the current test, by default with 100 books, ids 1 to 100. */
export function startServer({ size = 100, ...options }: BackendOptions & { size?: number } = {}): TestServer {
  const catalog = options.catalog ?? generateCatalog({ size, seed: options.seed });
  const backend = createBackend({ ...options, catalog });
  const { controls } = backend;
  const server = setupServer(...backend.handlers);
  server.listen({ onUnhandledRequest: 'error' });

  let isOpen = true;
  const close = () => {
    if (!isOpen) return;
    isOpen = false;
    backend.close();
    server.close();
  };
  onTestFinished(close);

  return {
    ...backend,
    baseUrl: `${ORIGIN}/api`,
    api: new ApiClient(`${ORIGIN}/api`),
    async call(line, { body, signal = new AbortController().signal } = {}) {
      const [method = '', ...path] = line.split(' ');
      const response = await send(method, ORIGIN + path.join(' '), { body, signal });
      return response.status === 204 ? undefined : response.json();
    },
    requests: (matcher = /^/) =>
      controls.log.map(({ line }) => line).filter((line) => matches(matcher, line)),
    holdRequest: (matcher) => controls.holdRequest(matcher),
    holdReply: (matcher) => controls.holdReply(matcher),
    failNext: (matcher, status, message) => controls.holdRequest(matcher).fail(status, message),
    close,
  };
}

import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { getResponse, type HttpHandler } from 'msw';
import type { Connect } from 'vite';
import { errorReply } from '../backend/errors.js';

/** Answers everything under /api with MSW handlers, over real HTTP. */
export function apiMiddleware(handlers: () => HttpHandler[]): Connect.NextHandleFunction {
  return (incoming, outgoing, next) => {
    if (!incoming.url?.startsWith('/api/')) return next();
    answer(handlers(), incoming, outgoing).catch((error: unknown) => {
      if (!outgoing.destroyed) next(error);
    });
  };
}

async function answer(
  handlers: HttpHandler[],
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  // The live feed and slow replies run timers until they hear that the client has gone.
  const connection = new AbortController();
  outgoing.once('close', () => {
    if (!outgoing.writableEnded) connection.abort();
  });

  const request = await toRequest(incoming, connection.signal);
  const response =
    (await getResponse(handlers, request)) ?? errorReply(404, { message: 'The API has no such route.' });
  if (response.type === 'error') return void outgoing.destroy();

  outgoing.writeHead(response.status, {
    'cache-control': 'no-store',
    ...Object.fromEntries(response.headers),
  });
  await response.body?.pipeTo(new WritableStream({ write: (chunk) => void outgoing.write(chunk) }), {
    signal: connection.signal,
  });
  outgoing.end();
}

async function toRequest(incoming: IncomingMessage, signal: AbortSignal): Promise<Request> {
  const { method = 'GET', url = '/', headersDistinct } = incoming;
  const headers = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  const body = method === 'GET' || method === 'HEAD' ? null : new Uint8Array(await buffer(incoming));
  return new Request(new URL(url, 'http://localhost'), { method, headers, body, signal });
}

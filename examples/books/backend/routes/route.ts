import { http, type HttpHandler } from 'msw';
import { replyOrError } from '../errors.js';

export interface Call {
  request: Request;
  /** The path's `:id`. */
  id: string;
  query: URLSearchParams;
}

export interface Route {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** Below /api. */
  path: string;
  reply(call: Call): Response | Promise<Response>;
}

type Carry = (request: Request, reply: () => Response | Promise<Response>) => Promise<Response>;

export function route(method: Route['method'], path: string, reply: Route['reply']): Route {
  return { method, path, reply };
}

/** The handler answers on any origin, so that it serves a test and a real port alike. */
export function toHandler(
  { method, path, reply }: Route,
  carry: Carry = (_, answer) => replyOrError(answer),
): HttpHandler {
  return http[method]<{ id?: string }>(`*/api${path}`, ({ request, params }) =>
    carry(request, () => reply({ request, id: params.id ?? '', query: new URL(request.url).searchParams })),
  );
}

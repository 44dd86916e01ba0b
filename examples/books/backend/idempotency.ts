import { HttpError, replyOrError } from './errors.js';
import type { Route } from './routes/route.js';

/** A real server keeps a key for longer than a client may stay offline. This one must fit in memory. */
const MAX_KEYS = 100_000;

interface Outcome {
  /** The method, address and body that the key was first used with. */
  fingerprint: string;
  reply: Promise<{ status: number; headers: Headers; body: string }>;
}

/**
 * Makes these routes act once for each `Idempotency-Key`. A repeat gets the first reply, be it a refusal, and
 * waits for it if need be. A request without a key is acted on every time.
 */
export function idempotent(routes: Route[]): Route[] {
  const outcomes = new Map<string, Outcome>();

  function remember(key: string, fingerprint: string, act: () => Response | Promise<Response>): Outcome {
    const reply = replyOrError(act).then(async (response) => {
      const { status, headers } = response;
      return { status, headers, body: await response.text() };
    });
    const outcome = { fingerprint, reply };
    outcomes.set(key, outcome);
    if (outcomes.size > MAX_KEYS) outcomes.delete(outcomes.keys().next().value!);
    return outcome;
  }

  return routes.map((route) => ({
    ...route,
    async reply(call) {
      const { request } = call;
      const key = request.headers.get('Idempotency-Key');
      if (key === null) return route.reply(call);
      if (key === '') throw new HttpError(400, 'The Idempotency-Key is empty.');

      const { pathname, search } = new URL(request.url);
      const fingerprint = `${request.method} ${pathname}${search} ${await request.clone().text()}`;
      const outcome = outcomes.get(key) ?? remember(key, fingerprint, () => route.reply(call));
      if (outcome.fingerprint !== fingerprint) {
        throw new HttpError(422, 'This Idempotency-Key was used for another request.');
      }
      const { body, ...head } = await outcome.reply;
      return new Response(body || null, head);
    },
  }));
}

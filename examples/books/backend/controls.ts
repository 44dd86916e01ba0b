import { z } from 'zod';
import { errorReply, replyOrError, validate } from './errors.js';
import { wholeNumber } from './fields.js';
import { Holds, type Hold, type RequestMatcher } from './holds.js';
import type { Random } from './random.js';

/** A server that runs for days must not grow without end. */
const MAX_LOG_LENGTH = 10_000;

export interface Settings {
  /** Milliseconds between acting on a request and sending its reply. */
  latency: number;
  /** The share of requests, from 0 to 1, that are refused with a 503 and change nothing. */
  failureRate: number;
  /** Milliseconds between other people's changes on the live feed. */
  liveInterval: number;
}

export const settingsChange: z.ZodType<Partial<Settings>> = z
  .strictObject(
    {
      latency: wholeNumber(0, 60_000),
      failureRate: z.number('a number from 0 to 1').min(0).max(1),
      liveInterval: wholeNumber(1, 3_600_000),
    },
    'a JSON object',
  )
  .partial();

export interface LoggedRequest {
  /** Method, path and query: 'GET /api/books?page=1'. */
  readonly line: string;
  /** The reply's status once it is sent; 0 for a lost connection. */
  status: number | 'pending' | 'aborted';
}

/** The network between a client and the database: how slow and unreliable it is, and what crossed it. */
export class Controls {
  settings: Readonly<Settings> = { latency: 0, failureRate: 0, liveInterval: 2000 };
  /** The latest requests, oldest first. */
  readonly log: LoggedRequest[] = [];
  /** Also counts the requests that no longer fit in the log. */
  requestCount = 0;
  private readonly holds = new Holds();

  constructor(private readonly random: Random) {}

  set(change: Partial<Settings>): void {
    const given = Object.entries(validate(settingsChange, change, 422)).filter(([, to]) => to !== undefined);
    this.settings = { ...this.settings, ...Object.fromEntries(given) };
  }

  clearLog(): void {
    this.log.length = 0;
    this.requestCount = 0;
  }

  /** Stops the next such request before the server acts on it. If it is failed, nothing is written. */
  holdRequest(matcher: RequestMatcher): Hold {
    return this.holds.add('request', matcher);
  }

  /** Lets the server act on the next such request, and keeps its reply back while that goes stale. */
  holdReply(matcher: RequestMatcher): Hold {
    return this.holds.add('reply', matcher);
  }

  releaseAll(): void {
    this.holds.releaseAll();
  }

  /** Takes one request to `reply` and its answer back, under the settings at the time it came. */
  async carry(request: Request, reply: () => Response | Promise<Response>): Promise<Response> {
    const entry = this.record(request);
    const { latency, failureRate } = this.settings;
    const isUnlucky = this.random.fraction() < failureRate;
    // Both are claimed on arrival, so that a hold made later never catches a request already on its way.
    const requestHold = this.holds.claim('request', entry.line);
    const replyHold = this.holds.claim('reply', entry.line);

    let response = await requestHold?.();
    if (isUnlucky) response ??= errorReply(503, { message: 'The server is having trouble. Try again.' });
    response ??= await replyOrError(reply);
    const failure = await replyHold?.();
    if (failure) {
      // Nobody will read the real reply, which may be a stream that goes on until it is cancelled.
      await response.body?.cancel();
      response = failure;
    }
    if (latency > 0) await sleep(latency, request.signal);
    entry.status = request.signal.aborted ? 'aborted' : response.status;
    return response;
  }

  private record(request: Request): LoggedRequest {
    const { pathname, search } = new URL(request.url);
    const entry: LoggedRequest = { line: `${request.method} ${pathname}${search}`, status: 'pending' };
    request.signal.addEventListener('abort', () => {
      if (entry.status === 'pending') entry.status = 'aborted';
    });
    this.requestCount++;
    if (this.log.push(entry) > MAX_LOG_LENGTH) this.log.shift();
    return entry;
  }
}

/** Ends early when the client gives up, so that no timer outlives a request. */
function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const timer = setTimeout(resolve, milliseconds);
    signal.addEventListener('abort', () => {
      clearTimeout(timer);
      resolve();
    });
  });
}

import type { ErrorBody } from './types.js';

/** The server's refusal. headwaters reads `status`, and does not retry a load that got a 404, say. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    message: string,
    /** What is wrong with each field of a form. */
    readonly fields: Record<string, string> = {},
  ) {
    super(message);
  }
}

export interface RequestOptions {
  signal: AbortSignal;
  /** Sent as JSON. */
  body?: unknown;
  /** The server acts once on all the requests with one key, so a write is safe to send again. */
  idempotencyKey?: string | undefined;
}

/** `fetch`, except that an error status rejects. */
export async function send(method: string, url: string, options: RequestOptions): Promise<Response> {
  const { signal, body, idempotencyKey } = options;
  const headers = {
    ...(body !== undefined && { 'Content-Type': 'application/json' }),
    ...(idempotencyKey !== undefined && { 'Idempotency-Key': idempotencyKey }),
  };
  const response = await fetch(url, { method, signal, headers, body: JSON.stringify(body) });
  if (response.ok) return response;

  // A proxy's error page is not JSON.
  const problem: ErrorBody | undefined = await response.json().catch(() => undefined);
  const message = problem?.message ?? `The server answered with status ${response.status}.`;
  throw new ApiError(response.status, message, problem?.fields);
}

/**
 * The JSON of each server-sent event, for a server that puts it on one `data:` line. Unlike
 * `EventSource`, this runs in Node 20 too, and its errors have a status.
 */
export async function* serverSentEvents<Event>(url: string, signal: AbortSignal): AsyncGenerator<Event> {
  const { body } = await send('GET', url, { signal });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinishedLine = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinishedLine + chunk.value).split('\n');
    unfinishedLine = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('data:')) yield JSON.parse(line.slice('data:'.length));
    }
  }
}

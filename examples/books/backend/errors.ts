import { HttpResponse } from 'msw';
import type { z } from 'zod';
import type { ErrorBody } from '../data/types.js';

/** Thrown anywhere below a handler to answer with an error. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly fields?: Record<string, string>,
  ) {
    super(message);
  }
}

/** Turns an `HttpError` into its reply. Anything else is a bug, which MSW reports. */
export async function replyOrError(reply: () => Response | Promise<Response>): Promise<Response> {
  try {
    return await reply();
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    return errorReply(error.status, { message: error.message, fields: error.fields });
  }
}

export function errorReply(status: number, body: ErrorBody): Response {
  return HttpResponse.json(body, { status });
}

export function validate<T>(schema: z.ZodType<T>, input: unknown, status: number): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue): [string, string][] => {
    if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => [key, `${key} cannot be set.`]);
    const field = issue.path.join('.') || 'body';
    return [[field, `${field} must be ${issue.message}.`]];
  });
  const fields = Object.fromEntries(problems);
  throw new HttpError(status, Object.values(fields).join(' '), fields);
}

export async function readBody<T>(request: Request, schema: z.ZodType<T>): Promise<T> {
  const body: unknown = await request.json().catch(() => {
    throw new HttpError(400, 'The body is not JSON.');
  });
  return validate(schema, body, 422);
}

import { errorReply } from './errors.js';

/**
 * Picks a request by its method and path, as in 'GET /api/books'. The query counts only if the text has
 * one, and then the request may have further parameters. A pattern is tried on the whole line.
 */
export type RequestMatcher = string | RegExp;

/** One request that waits for a decision, which may also be made before it comes. */
export interface Hold {
  /** Settles once the request is waiting. */
  readonly arrived: Promise<void>;
  release(): void;
  /** Answers with an error instead. Default: 500. */
  fail(status?: number, message?: string): void;
  /** Fails as a lost connection does, with no status. */
  disconnect(): void;
}

/** Where a request waits: before the server acts on it, or after. */
type Stage = 'request' | 'reply';

interface Waiting {
  stage: Stage;
  matcher: RequestMatcher;
  arrive(): void;
  decision: Promise<Response | undefined>;
}

/** Stops chosen requests, so that a race can be played in one exact order. Each hold takes one request. */
export class Holds {
  private readonly waiting: Waiting[] = [];
  private readonly undecided = new Set<Hold>();

  add(stage: Stage, matcher: RequestMatcher): Hold {
    let arrive!: () => void;
    let resolve!: (reply: Response | undefined) => void;
    const decision = new Promise<Response | undefined>((settle) => (resolve = settle));
    const decide = (reply?: Response): void => {
      this.undecided.delete(hold);
      resolve(reply);
    };
    const hold: Hold = {
      arrived: new Promise((settle) => (arrive = settle)),
      release: () => decide(),
      fail: (status = 500, message = 'The server refused the request.') =>
        decide(errorReply(status, { message })),
      disconnect: () => decide(Response.error()),
    };
    this.waiting.push({ stage, matcher, arrive, decision });
    this.undecided.add(hold);
    return hold;
  }

  /** Claims the oldest hold for this request. The result waits there, and gives the error to send, if any. */
  claim(stage: Stage, line: string): (() => Promise<Response | undefined>) | undefined {
    const hold = this.waiting.find((each) => each.stage === stage && matches(each.matcher, line));
    if (!hold) return undefined;
    this.waiting.splice(this.waiting.indexOf(hold), 1);
    return () => {
      hold.arrive();
      return hold.decision;
    };
  }

  releaseAll(): void {
    this.waiting.length = 0;
    for (const hold of this.undecided) hold.release();
  }
}

export function matches(matcher: RequestMatcher, line: string): boolean {
  if (typeof matcher !== 'string') return line.search(matcher) >= 0;
  const [wantedPath, wantedQuery] = matcher.split('?');
  const [path, query] = line.split('?');
  const parameters = new URLSearchParams(query);
  const wanted = [...new URLSearchParams(wantedQuery)];
  return path === wantedPath && wanted.every(([name, value]) => parameters.getAll(name).includes(value));
}

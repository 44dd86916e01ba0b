/** Every code is explained in docs/errors.md. */
export type ErrorCode =
  | 'bad-page'
  | 'bad-snapshot'
  | 'bad-write'
  | 'build-loop'
  | 'creation-failed'
  | 'cycle'
  | 'disposed'
  | 'duplicate-name'
  | 'empty-stream'
  | 'entity-removed'
  | 'group-loop'
  | 'invalid-argument'
  | 'listener-loop'
  | 'missing-dependency'
  | 'missing-id'
  | 'missing-name'
  | 'missing-outbox'
  | 'missing-scope'
  | 'no-value'
  | 'not-copyable'
  | 'not-found'
  | 'not-serialisable'
  | 'outbox-full'
  | 'storage-failed'
  | 'stuck-cursor'
  | 'too-deep'
  | 'transaction-ended'
  | 'write-discarded'
  | 'write-in-build';

/** An error that headwaters raised itself. Its message gives the cause and the fix. */
export class HeadwatersError extends Error {
  override readonly name: string = 'HeadwatersError';
  /** Stable and documented, such as 'cycle' or 'missing-id'. */
  readonly code: string;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Refuses bad input. `what` names the input and `expected` completes "must be". */
export function check(isValid: unknown, what: string, expected: string): asserts isValid {
  if (!isValid) throw new HeadwatersError('invalid-argument', `${what} must be ${expected}.`);
}

export function checkFunction(value: unknown, what: string): void {
  check(typeof value === 'function', what, 'a function');
}

/** A thrown error, kept where a value would be. */
export class Failure {
  constructor(readonly error: unknown) {}
}

export function unwrap<T>(outcome: T | Failure): T {
  if (outcome instanceof Failure) throw outcome.error;
  return outcome;
}

export function isSameOutcome(a: unknown, b: unknown): boolean {
  return Object.is(a, b) || (a instanceof Failure && b instanceof Failure && a.error === b.error);
}

import { Failure } from '../graph/index.js';

/** What `read` gives, or what it throws as a `Failure`. */
export function attempt<T>(read: () => T): T | Failure {
  try {
    return read();
  } catch (error) {
    return new Failure(error);
  }
}

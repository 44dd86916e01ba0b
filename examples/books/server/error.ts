/** Why the server cannot start. The message is one line, with the cause and the fix. */
export class StartError extends Error {
  override readonly name = 'StartError';
}

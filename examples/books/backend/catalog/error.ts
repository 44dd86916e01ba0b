/** A fault in the user's file or arguments. The message is one line, with the cause and the fix. */
export class CatalogError extends Error {
  override readonly name = 'CatalogError';

  constructor(message: string) {
    // Messages quote the file, which may have line breaks and terminal escapes.
    super(message.replace(/[\s\p{Cc}]+/gu, ' '));
  }
}

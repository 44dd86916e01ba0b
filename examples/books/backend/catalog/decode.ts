import { CatalogError } from './error.js';

/** The text of a JSON file in UTF-8 or UTF-16, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') {
      throw new CatalogError('it starts as UTF-16 but is damaged or cut short. Save it again as UTF-8.');
    }
    // A code page cannot be told from its bytes, and a wrong guess would garble titles silently.
    throw new CatalogError(
      `line ${firstInvalidLine(bytes)} is not UTF-8, so the file is in a legacy code page such as ` +
        'Windows-1252, or is not text. Save it as UTF-8 JSON.',
    );
  }
}

/** JSON starts with an ASCII character, so zero bytes give the encoding away where there is no mark. */
function detectEncoding([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new CatalogError('it is UTF-32, or is not text. Save it as UTF-8 JSON.');
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** Invalid bytes are the only ones that do not survive decoding and encoding again. */
function firstInvalidLine(bytes: Uint8Array): number {
  const repaired = new TextEncoder().encode(new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes));
  const position = bytes.findIndex((byte, index) => byte !== repaired[index]);
  return bytes.subarray(0, position).filter((byte) => byte === 0x0a).length + 1;
}

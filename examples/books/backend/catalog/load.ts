import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { decodeText } from './decode.js';
import { CatalogError } from './error.js';
import { generateCatalog } from './generate.js';
import { parseCatalog, type CatalogBook } from './parse.js';

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path.',
  EISDIR: 'it is a folder. Name a JSON file.',
  EACCES: 'permission to read it was denied. Change its permissions.',
};

/** Reads a JSON array of books. Whatever is wrong with the file is thrown as a `CatalogError`. */
export async function loadCatalog(file: string): Promise<CatalogBook[]> {
  try {
    return parseCatalog(decodeText(await readBytes(file)));
  } catch (error) {
    if (!(error instanceof CatalogError)) throw error;
    throw new CatalogError(`Cannot load the catalogue ${file}: ${error.message}`);
  }
}

/** The catalogue that a command line names with `--catalog FILE`, else the generated one. */
export async function catalogFromArguments(commandArguments: string[]): Promise<CatalogBook[]> {
  return chooseCatalog(catalogOption(commandArguments));
}

/** The catalogue in a file that was named on the command line, else the generated one. */
export async function chooseCatalog(file: string | undefined): Promise<CatalogBook[]> {
  if (file === undefined) return generateCatalog();
  // npm runs scripts in the package's root, but the user meant the path from where they typed it.
  return loadCatalog(resolve(process.env.INIT_CWD ?? '.', file));
}

function catalogOption(commandArguments: string[]): string | undefined {
  try {
    return parseArgs({ args: commandArguments, options: { catalog: { type: 'string' } } }).values.catalog;
  } catch (error) {
    const [cause] = (error as Error).message.split(/\.\s/);
    throw new CatalogError(`${cause}. The only option is --catalog FILE; with npm, put -- before it.`);
  }
}

async function readBytes(file: string): Promise<Uint8Array> {
  try {
    return await readFile(file);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new CatalogError(READ_FAILURES[code] ?? `it cannot be read (${message}). Check the path.`);
  }
}

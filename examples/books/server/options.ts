import { parseArgs } from 'node:util';
import { StartError } from './error.js';

const DEFAULT_PORT = '5173';
const HIGHEST_PORT = 65_535;

export interface Options {
  catalogFile: string | undefined;
  port: number;
}

export function parseOptions(commandArguments: string[]): Options {
  const { catalog, port = DEFAULT_PORT } = parseFlags(commandArguments);
  if (!/^\d+$/.test(port) || Number(port) > HIGHEST_PORT) {
    throw new StartError(
      `--port must be a whole number up to ${HIGHEST_PORT}, or 0 for any free port, not ${JSON.stringify(port)}.`,
    );
  }
  return { catalogFile: catalog, port: Number(port) };
}

function parseFlags(args: string[]): { catalog?: string; port?: string } {
  try {
    return parseArgs({ args, options: { catalog: { type: 'string' }, port: { type: 'string' } } }).values;
  } catch (error) {
    const [cause] = (error as Error).message.split(/\.\s/);
    throw new StartError(
      `${cause}. The options are --catalog FILE and --port NUMBER; with npm, put -- before them.`,
    );
  }
}

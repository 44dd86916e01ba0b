import { CatalogError, chooseCatalog, createBackend } from '../backend/index.js';
import { StartError } from './error.js';
import { parseOptions } from './options.js';
import { serve } from './serve.js';

/** Slow enough to see what the app shows while it waits. */
const STARTING_LATENCY = 300;

try {
  const { catalogFile, port } = parseOptions(process.argv.slice(2));
  const catalog = await chooseCatalog(catalogFile);
  const { handlers } = createBackend({ catalog, latency: STARTING_LATENCY });
  const { url } = await serve({ port, handlers: () => handlers });
  console.log(
    `Books in the catalogue: ${catalog.length.toLocaleString('en')}. Stop with Ctrl+C.\n\n  ${url}\n`,
  );
} catch (error) {
  if (!(error instanceof CatalogError || error instanceof StartError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}

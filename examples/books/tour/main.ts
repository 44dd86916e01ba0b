import { CatalogError, catalogFromArguments } from '../backend/index.js';
import { runTour } from './tour.js';

try {
  const catalog = await catalogFromArguments(process.argv.slice(2));
  if (!(await runTour(catalog))) process.exitCode = 1;
} catch (error) {
  if (!(error instanceof CatalogError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}

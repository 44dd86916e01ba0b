export { createBackend, type Backend, type BackendOptions } from './backend.js';
export { CatalogError } from './catalog/error.js';
export { generateCatalog } from './catalog/generate.js';
export { catalogFromArguments, chooseCatalog, loadCatalog } from './catalog/load.js';
export type { CatalogBook } from './catalog/parse.js';
export type { Controls, LoggedRequest, Settings } from './controls.js';
export type { Database } from './database.js';
export { matches, type Hold, type RequestMatcher } from './holds.js';

import type { HttpHandler } from 'msw';
import { generateCatalog } from './catalog/generate.js';
import type { CatalogBook } from './catalog/parse.js';
import { Controls, type Settings } from './controls.js';
import { Database } from './database.js';
import { idempotent } from './idempotency.js';
import { LiveFeed } from './live-feed.js';
import { OtherPeople } from './other-people.js';
import { createRandom } from './random.js';
import { controlRoutes } from './routes/controls.js';
import { readRoutes } from './routes/reads.js';
import { route, toHandler } from './routes/route.js';
import { writeRoutes } from './routes/writes.js';

export interface BackendOptions extends Partial<Settings> {
  /** At least one book. Default: 2,000 generated ones. */
  catalog?: readonly CatalogBook[];
  /** Decides the generated data, which requests fail, and what other people do. */
  seed?: number;
}

export interface Backend {
  handlers: HttpHandler[];
  database: Database;
  controls: Controls;
  liveFeed: LiveFeed;
  /** Ends the live feed's connections and lets every held request go. */
  close(): void;
}

/** A books server under /api that shares nothing with any other. */
export function createBackend({ seed = 1, catalog, ...settings }: BackendOptions = {}): Backend {
  const database = new Database(catalog ?? generateCatalog({ seed }), seed);
  const controls = new Controls(createRandom(seed));
  controls.set(settings);
  const liveFeed = new LiveFeed(new OtherPeople(database, createRandom(seed)), controls);

  const routes = [
    ...readRoutes(database),
    ...idempotent(writeRoutes(database)),
    route('get', '/events', ({ request }) => liveFeed.connect(request)),
  ];
  return {
    handlers: [
      ...routes.map((each) => toHandler(each, (request, reply) => controls.carry(request, reply))),
      // Never slowed, failed or logged: at a failure rate of 1 there must still be a way to turn it down.
      ...controlRoutes(controls).map((each) => toHandler(each)),
    ],
    database,
    controls,
    liveFeed,
    close() {
      controls.releaseAll();
      liveFeed.disconnectAll();
    },
  };
}

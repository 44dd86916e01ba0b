import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import type { HttpHandler } from 'msw';
import { createServer as createVite, mergeConfig, type InlineConfig } from 'vite';
import { apiMiddleware } from './api-middleware.js';
import { StartError } from './error.js';

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'another program is using it',
  EACCES: 'permission to use it was denied',
};

export interface ServeOptions {
  /** 0 takes any free port. */
  port: number;
  /** Asked for each request, so that a test can put a fresh backend behind a running server. */
  handlers: () => HttpHandler[];
  vite?: InlineConfig;
}

export interface RunningServer {
  url: string;
  close(): Promise<void>;
}

/** The app, compiled on demand by Vite, and its API on one loopback port. */
export async function serve({ port, handlers, vite: overrides = {} }: ServeOptions): Promise<RunningServer> {
  const server = createServer();
  await listen(server, port);

  const config: InlineConfig = {
    configFile: false,
    root: fileURLToPath(new URL('../web', import.meta.url)),
    logLevel: 'warn',
    resolve: { tsconfigPaths: true },
    define: { DATABASE_ID: JSON.stringify(randomUUID()) },
    server: { middlewareMode: true, hmr: { server } },
    plugins: [
      react(),
      { name: 'books-api', configureServer: (vite) => void vite.middlewares.use(apiMiddleware(handlers)) },
    ],
  };
  const starting = createVite(mergeConfig(config, overrides));
  // A tab left open from an earlier start asks as soon as the port opens, before Vite is ready.
  server.on('request', async (incoming, outgoing) => (await starting).middlewares(incoming, outgoing));
  const vite = await starting;

  return {
    url: `http://localhost:${(server.address() as AddressInfo).port}`,
    async close() {
      await vite.close();
      server.close().closeAllConnections();
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, 'localhost'), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new StartError(
      `Cannot serve on port ${port}: ${LISTEN_FAILURES[code] ?? message}. Choose another with npm start -- --port NUMBER.`,
    );
  }
}

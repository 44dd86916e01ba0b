// Builds and starts examples/next, in front of a books backend for each reader.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createBackend, generateCatalog, type Backend } from '../../examples/books/backend/index.js';
import { apiMiddleware } from '../../examples/books/server/api-middleware.js';

const cwd = fileURLToPath(new URL('../../examples/next', import.meta.url));
const NEXT = 'node_modules/next/dist/bin/next';
const catalog = generateCatalog({ seed: 1 }).slice(0, 30);

export interface Account extends Backend {
  /** Each request, as in 'server GET /api/books/1'. */
  requests: string[];
}

async function startBackends() {
  const accounts = new Map<string, Account>();
  function accountOf(name: string) {
    if (!accounts.has(name)) accounts.set(name, { ...createBackend({ catalog }), requests: [] });
    return accounts.get(name)!;
  }
  const server = createServer((request, response) => {
    const { handlers, requests } = accountOf(String(request.headers['x-reader']));
    const sender = request.headers['user-agent']?.includes('Mozilla') ? 'browser' : 'server';
    requests.push(`${sender} ${request.method} ${request.url}`);
    apiMiddleware(() => handlers)(request, response, () => response.writeHead(500).end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, accounts, accountOf, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export async function startSite() {
  const { server, accounts, accountOf, url: BOOKS_BACKEND } = await startBackends();
  const env = {
    ...process.env,
    BOOKS_BACKEND,
    NODE_ENV: 'production' as const,
    NEXT_TELEMETRY_DISABLED: '1',
  };
  await promisify(execFile)(process.execPath, [NEXT, 'build'], { cwd, env }).catch((error) => {
    server.close();
    throw new Error(`next build failed:\n${error.stdout}\n${error.stderr}`);
  });
  const askedByBuild = [...accounts.values()].flatMap(({ requests }) => requests);

  const next = spawn(process.execPath, [NEXT, 'start', '--port', '0', '--hostname', '127.0.0.1'], {
    cwd,
    env,
  });
  const logged: string[] = [];
  next.stderr.on('data', (text) => logged.push(String(text)));
  const url = await new Promise<string>((resolve, reject) => {
    let output = '';
    next.stdout.on('data', (text) => {
      output += text;
      if (output.includes('Ready')) resolve(/http:\/\/127\.0\.0\.1:\d+/.exec(output)![0]);
    });
    next.once('exit', () => reject(new Error(`next start ended:\n${logged.join('')}`)));
  });

  return {
    url,
    accountOf,
    askedByBuild,
    /** What the server has written to its error output. */
    logged,
    close() {
      next.kill('SIGKILL');
      server.close().closeAllConnections();
      accounts.forEach((account) => account.close());
    },
  };
}

import { fileURLToPath } from 'node:url';
import { defineConfig, mergeConfig, type Connect, type Plugin } from 'vite';
import { createBackend } from '../books/backend/index.js';
import { apiMiddleware } from '../books/server/api-middleware.js';
import { compilers } from './tools/compilers.js';

const pages = ['.', 'vue', 'svelte', 'angular'].map((page) =>
  fileURLToPath(new URL(`${page}/index.html`, import.meta.url)),
);

function booksApi(): Connect.NextHandleFunction {
  const { handlers } = createBackend({ latency: 300 });
  return apiMiddleware(() => handlers);
}

const api: Plugin = { name: 'books-api', configureServer: (vite) => void vite.middlewares.use(booksApi()) };

export default defineConfig(
  mergeConfig(compilers(), {
    plugins: [api],
    appType: 'mpa',
    build: { outDir: 'dist/screens', rolldownOptions: { input: pages } },
  }),
);

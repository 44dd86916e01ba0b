import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/**
 * Bundles an adapter with its library as an app's production build would. NODE_ENV alone is not enough:
 * jotai reads `import.meta.env`, Apollo has an export condition, and each read of `process.env` is slow
 * in Node. Names are not minified, so that profiles can be read.
 */
export async function bundleAdapter(suite, { name, role, checkout }) {
  const outfile = pathOf(`../dist/${suite}/${role}-${name}.js`);
  await build({
    entryPoints: [pathOf(`../adapters/${suite}/${name}.js`)],
    outfile,
    alias: checkout && {
      headwaters: join(checkout, 'dist/index.js'),
      'headwaters/persist': join(checkout, 'dist/persist.js'),
    },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    conditions: ['production', 'module'],
    define: { 'process.env.NODE_ENV': '"production"', 'import.meta.env': '{"MODE":"production"}' },
    minifySyntax: true,
    // The root's paths would lead a package name to its sources.
    tsconfigRaw: {},
    logLevel: 'error',
  });
  return outfile;
}

// Bundles typical imports of the built package, and fails if one has outgrown its budget.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** In bytes, minified and gzipped with dependencies. A budget stops growth; a target is where it should end up. */
const imports = [
  { names: 'createContainer, provider, stateProvider, asyncProvider, family', budget: 11_000, target: 8000 },
  {
    names: 'createContainer, asyncProvider, family, group, mutation, paginatedProvider',
    budget: 43_500,
    target: 22_000,
  },
];

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

for (const { names, budget, target } of imports) {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${names} } from './dist/index.js';`, resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    format: 'esm',
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  const against = (limit) => `${kilobytes(limit)}${size > limit ? ', EXCEEDED' : ''}`;
  console.log(`${names}\n  ${kilobytes(size)} (budget ${against(budget)}; target ${against(target)})`);
  if (size > budget) process.exitCode = 1;
}

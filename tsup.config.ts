import { defineConfig } from 'tsup';

export default defineConfig({
  entry: { index: 'src/index.ts' },
  format: ['esm', 'cjs'],
  target: 'es2022',
  // The entries share one copy of the core, in CommonJS too.
  splitting: true,
  dts: true,
  clean: true,
});

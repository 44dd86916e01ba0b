import { defineConfig } from 'tsup';

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    react: 'src/react/index.ts',
    persist: 'src/persist/index.ts',
    devtools: 'src/devtools/index.ts',
  },
  format: ['esm', 'cjs'],
  target: 'es2022',
  // The entries share one copy of the core, in CommonJS too.
  splitting: true,
  dts: true,
  clean: true,
});

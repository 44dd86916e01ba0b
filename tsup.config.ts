import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { defineConfig } from 'tsup';

const DIRECTIVE = '"use client";';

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
  // devalue has no CommonJS build, so that format gets a copy, and the package its licence.
  noExternal: ['devalue'],
  onSuccess: () => copyFile('node_modules/devalue/LICENSE', 'dist/devalue.LICENSE'),
  esbuildOptions(options, { format }) {
    if (format === 'esm') options.external = [...(options.external ?? []), 'devalue'];
  },
  plugins: [
    {
      // The conversion to CommonJS puts statements above the directive, where it no longer counts.
      name: 'use-client-first',
      async buildEnd({ writtenFiles }) {
        const entry = writtenFiles.find(({ name }) => /(^|[\\/])react\.cjs$/.test(name));
        if (!entry) return;
        const code = await readFile(entry.name, 'utf8');
        await writeFile(entry.name, `${DIRECTIVE}\n${code.replace(DIRECTIVE, '')}`);
      },
    },
  ],
});

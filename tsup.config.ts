import { existsSync } from 'node:fs';
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { defineConfig } from 'tsup';

const DIRECTIVE = '"use client";';

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    ...Object.fromEntries(
      ['react', 'react/ssr', 'next', 'vue', 'svelte', 'angular', 'persist', 'offline', 'devtools']
        .map((entry) => [entry.replace('/', '-'), `src/${entry}/index.ts`] as const)
        .filter(([, file]) => existsSync(file)),
    ),
  },
  external: ['next', 'vue', 'svelte', '@angular/core'],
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
        for (const { name } of writtenFiles) {
          if (!/(^|[\\/])(react|react-ssr|next)\.cjs$/.test(name)) continue;
          const code = await readFile(name, 'utf8');
          await writeFile(name, `${DIRECTIVE}\n${code.replace(DIRECTIVE, '')}`);
        }
      },
    },
  ],
});

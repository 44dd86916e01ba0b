import { copyFile } from 'node:fs/promises';
import { transform, type Options } from 'sucrase';
import { defineConfig } from 'tsup';

const DIRECTIVE = '"use client";';

export default defineConfig({
  entry: {
    index: 'src/index.ts',
    ...Object.fromEntries(
      ['react', 'react/ssr', 'next', 'vue', 'svelte', 'angular', 'persist', 'offline', 'devtools'].map(
        (entry) => [entry.replace('/', '-'), `src/${entry}/index.ts`],
      ),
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
      // tsup's own conversion wraps each side of `??` in a function, where `yield` is a syntax error.
      // It also puts statements above the directive, where that no longer counts.
      name: 'commonjs',
      renderChunk(code, { path }) {
        if (this.format !== 'cjs') return;
        // This turns that conversion off.
        this.splitting = false;
        const directive = code.startsWith(DIRECTIVE) ? `${DIRECTIVE}\n` : '';
        const options: Options = { filePath: path, transforms: ['imports'], disableESTransforms: true };
        return { code: directive + transform(code.slice(directive.length), options).code };
      },
    },
  ],
});

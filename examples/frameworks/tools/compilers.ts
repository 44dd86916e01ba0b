import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
import type { UserConfig } from 'vite';
import { angular } from './angular-plugin.js';

const src = fileURLToPath(new URL('../../../src', import.meta.url));

/** Each framework's compiler, and headwaters from its source. */
export function compilers() {
  return {
    plugins: [vue(), svelte({ configFile: false }), angular()],
    resolve: { alias: [{ find: /^headwaters(\/.+)?$/, replacement: `${src}$1/index.ts` }] },
  } satisfies UserConfig;
}

import { fileURLToPath } from 'node:url';
import { defineConfig, mergeConfig } from 'vitest/config';
import base from '../../../vitest.config.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const packages = ['react', 'react-dom', '@testing-library/react'];

export default mergeConfig(
  { ...base, test: { ...base.test, include: ['test/{react,ssr}/*.test.tsx'] } },
  defineConfig({
    root: here('../../..'),
    resolve: { alias: Object.fromEntries(packages.map((name) => [name, here(`node_modules/${name}`)])) },
    test: { setupFiles: [here('check-version.ts')] },
  }),
);

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Each folder of src/, with the folders it may import. */
const layers = {
  graph: [],
  groups: ['graph'],
  mutations: ['graph', 'groups'],
  pagination: ['graph', 'groups'],
  persist: ['graph', 'groups', 'pagination'],
  devtools: ['graph', 'groups'],
  offline: ['graph', 'groups', 'mutations', 'persist'],
  watching: ['graph'],
  react: ['graph', 'watching', 'persist'],
  next: ['graph', 'watching', 'react', 'persist'],
  vue: ['graph', 'watching'],
  svelte: ['graph', 'watching'],
  angular: ['graph', 'watching'],
};

const importsPointOneWay = Object.entries(layers).map(([folder, allowed]) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(headwaters|(\\.\\./)+(?!(${allowed.join('|')})/(index|internal)\\.js$)(${Object.keys(layers).join('|')})/)`,
            message: `src/${folder} may import ${allowed.join(', ') || 'no other folder'}, through index.js or internal.js.`,
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['**/dist', '**/node_modules', 'coverage', '**/.next', '**/next-env.d.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      // TypeScript and the tests catch unknown names, and know each file's environment.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_$', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**', 'examples/*/test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  importsPointOneWay,
);

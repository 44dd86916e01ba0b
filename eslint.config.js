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

/** The sub-folders of a folder, and the files beside them. Each may import only those before it. */
const steps = {
  graph:
    'errors.js data recipes platform api scheduling lifetime propagation scoping nodes loading providers tools',
  groups:
    'public-types.js records retention denormalise normalise changes merge membership tables.js pipeline.js providers writes api extension',
  pagination: 'public-types.js rows pages',
  persist: 'shared snapshot records backends seeding tracking storage hydration tabs',
  devtools: 'reading log panel views',
  offline: 'api platform records journal queue showing sending running',
  react: 'lifecycle html claims subscriptions scope hooks ssr',
};

const oneOf = (names) => names.join('|').replaceAll('.', '\\.');

function otherFolders(folder) {
  const allowed = layers[folder];
  const isStep = (name) => steps[folder]?.split(' ').includes(name);
  const folders = Object.keys(layers).filter((name) => !isStep(name));
  return {
    regex: `^(headwaters|(\\.\\./)+(?!(${oneOf(allowed)})/(index|internal|extension/\\w+)\\.js$)(${oneOf(folders)})/)`,
    message: `src/${folder} may import ${allowed.join(', ') || 'no other folder'}, through index.js, internal.js or extension/.`,
  };
}

/** Anything in the folder but `earlier`, as seen from a sub-folder or from a file beside them. */
function laterSteps(folder, step, earlier) {
  const up = step.endsWith('.js') ? '\\./' : '\\.\\./';
  return {
    regex: `^${up}(?!\\.\\./|(${oneOf(earlier)})(/|$))`,
    message: `Of src/${folder}, ${step} may import ${earlier.join(', ') || 'nothing else'}.`,
  };
}

const restrict = (files, ...patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const importsPointOneWay = Object.keys(layers).flatMap((folder) => [
  restrict(`src/${folder}/**`, otherFolders(folder)),
  ...(steps[folder]?.split(' ') ?? []).map((step, index, all) =>
    restrict(
      `src/${folder}/${step.endsWith('.js') ? step.replace(/js$/, 'ts') : `${step}/**`}`,
      otherFolders(folder),
      laterSteps(folder, step, all.slice(0, index)),
    ),
  ),
]);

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

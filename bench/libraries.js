import { fileURLToPath } from 'node:url';
import { suites } from './suites.js';

const headwaters = {
  name: 'headwaters',
  label: 'headwaters',
  role: 'subject',
  suites: Object.keys(suites),
  checkout: fileURLToPath(new URL('..', import.meta.url)),
};

/** Another built checkout of headwaters, which runs the same adapters. */
export const baselineAt = (checkout) => ({ ...headwaters, label: 'Other build', role: 'baseline', checkout });

/**
 * Each library has an adapter at adapters/<suite>/<name>.js for each of its suites. A floor is no peer: it
 * shows what the work costs with next to no features. Above its `largestSize`, a library takes longer to load
 * than the default limit, so it runs there only if `--libraries` names it.
 */
export const libraries = [
  headwaters,
  { name: 'floor', label: 'Hand-written', role: 'floor', suites: ['books', 'futures', 'scroll'] },
  {
    name: 'tanstack-query',
    label: 'TanStack Query',
    role: 'peer',
    suites: ['books'],
    package: '@tanstack/query-core',
  },
  {
    name: 'normy',
    label: 'normy',
    role: 'peer',
    suites: ['books'],
    package: '@normy/query-core',
    largestSize: 10_000,
  },
  {
    name: 'tanstack-db',
    label: 'TanStack DB',
    role: 'peer',
    suites: ['books', 'bulk'],
    package: '@tanstack/db',
  },
  {
    name: 'data-client',
    label: 'Data Client',
    role: 'peer',
    suites: ['books'],
    package: '@data-client/core',
    largestSize: 10_000,
  },
  {
    name: 'apollo',
    label: 'Apollo',
    role: 'peer',
    suites: ['books'],
    package: '@apollo/client',
    largestSize: 10_000,
  },
  {
    name: 'alien-signals',
    label: 'alien-signals',
    role: 'floor',
    suites: ['graph'],
    package: 'alien-signals',
  },
  { name: 'jotai', label: 'jotai', role: 'peer', suites: ['graph'], package: 'jotai' },
];

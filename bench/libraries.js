/**
 * Each library has an adapter at adapters/<suite>/<name>.js for each of its suites. Ratios and goals
 * count only the peers; a floor shows what the work costs with next to no features.
 */
export const libraries = [
  {
    name: 'headwaters',
    label: 'headwaters',
    role: 'subject',
    suites: ['books', 'graph', 'scroll', 'snapshots'],
  },
  { name: 'floor', label: 'Hand-written map', role: 'floor', suites: ['books'] },
  {
    name: 'tanstack-query',
    label: 'TanStack Query',
    role: 'peer',
    suites: ['books'],
    package: '@tanstack/query-core',
  },
  { name: 'normy', label: 'normy', role: 'peer', suites: ['books'], package: '@normy/query-core' },
  { name: 'tanstack-db', label: 'TanStack DB', role: 'peer', suites: ['books'], package: '@tanstack/db' },
  {
    name: 'data-client',
    label: 'Data Client',
    role: 'peer',
    suites: ['books'],
    package: '@data-client/core',
  },
  { name: 'apollo', label: 'Apollo', role: 'peer', suites: ['books'], package: '@apollo/client' },
  {
    name: 'alien-signals',
    label: 'alien-signals',
    role: 'floor',
    suites: ['graph'],
    package: 'alien-signals',
  },
  { name: 'jotai', label: 'jotai', role: 'peer', suites: ['graph'], package: 'jotai' },
];

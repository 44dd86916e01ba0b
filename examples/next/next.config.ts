import type { NextConfig } from 'next';
import { BACKEND } from './data/backend';

export default {
  cacheComponents: true,
  partialPrefetching: true,
  // The app stands alone: it takes nothing from the repository around it.
  turbopack: { root: process.cwd() },
  rewrites: async () => [{ source: '/api/:path*', destination: `${BACKEND}/api/:path*` }],
} satisfies NextConfig;

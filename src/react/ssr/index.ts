'use client';

export { Hydrate } from './hydrate.js';

'use client';

export { StreamingScope } from './streaming-scope.js';

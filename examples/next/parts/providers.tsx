'use client';

import { StreamingScope } from 'headwaters/next';
import type { ReactNode } from 'react';
import { reader } from '../data/api';

export function Providers({ name, children }: { name: Promise<string>; children: ReactNode }) {
  return <StreamingScope overrides={[reader.overrideWith(() => name)]}>{children}</StreamingScope>;
}

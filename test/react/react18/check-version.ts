import { version } from 'react';
import { version as domVersion } from 'react-dom';
import { beforeAll, expect } from 'vitest';

beforeAll(() => {
  expect(version).toMatch(/^18\./);
  expect(domVersion).toMatch(/^18\./);
});

import { createContainer } from 'headwaters';
import { indexedDbStorage, persist, syncTabs } from 'headwaters/persist';
import { ProviderScope } from 'headwaters/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { RouterProvider } from 'react-router/dom';
import { authors, books } from '../data/index.js';
import { router } from './router.js';

/** The example's database is made anew at each start of its server, which fills this in. */
declare const DATABASE_ID: string;

const container = createContainer();
syncTabs(container, [books, authors]);

// Books saved from another database would outrank this one's wherever their `version` is higher.
const { restored } = persist(container, { storage: indexedDbStorage('books'), version: DATABASE_ID });
// The first paint then has the saved books, where it would otherwise flash placeholders.
await restored;

createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <ProviderScope container={container}>
      <RouterProvider router={router} />
    </ProviderScope>
  </StrictMode>,
);

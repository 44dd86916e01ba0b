import { createContainer, type Container } from 'headwaters';
import { indexedDbStorage, persist, syncTabs } from 'headwaters/persist';
import { ProviderScope } from 'headwaters/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { RouterProvider } from 'react-router/dom';
import { authors, books } from '../data/index.js';
import { startOutbox } from '../data/outbox.js';
import { router } from './router.js';
import { announceFailure } from './state/failure.js';
import { installOfflineSwitch } from './state/offline-switch.js';

/** The example's database is made anew at each start of its server, which fills this in. */
declare const DATABASE_ID: string;

installOfflineSwitch();

const container: Container = createContainer({ onFailure: (failure) => announceFailure(container, failure) });
syncTabs(container, [books, authors]);

const storage = indexedDbStorage('books');
// Books saved from another database would outrank this one's wherever their `version` is higher.
const { restored } = persist(container, { storage, version: DATABASE_ID });
// The first paint then has the saved books and the unsent changes, where it would otherwise flash placeholders.
await Promise.all([restored, startOutbox(container, storage)]);

createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <ProviderScope container={container}>
      <RouterProvider router={router} />
    </ProviderScope>
  </StrictMode>,
);

// The notes app, as a page. The query says which storage it has, and which mutation it lacks.
import { indexedDbStorage } from 'headwaters/persist';
import { startApp, type Api } from '../support/notes-app.js';

async function call(init?: RequestInit) {
  const response = await fetch('/api', { cache: 'no-store', ...init });
  if (!response.ok) throw response;
  return response.json();
}

const api: Api = {
  user: () => /user=(\w+)/.exec(document.cookie)?.[1] ?? null,
  list: () => call(),
  send: (command, key) =>
    call({ method: 'POST', headers: { 'Idempotency-Key': key }, body: JSON.stringify(command) }),
};

const query = new URLSearchParams(location.search);
const storage = query.get('storage') === 'localStorage' ? localStorage : indexedDbStorage();
Object.assign(globalThis, { app: startApp(api, storage, { lacks: query.getAll('lacks'), staleTime: 0 }) });

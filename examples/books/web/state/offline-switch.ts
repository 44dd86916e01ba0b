// One of the example's instruments. It cuts the network where the browser would, at `fetch` and
// `navigator.onLine`, so the app has no code for the switch: it sees what it would see in a tunnel. The page
// itself can still be reloaded, which a real app needs a service worker for.

/** In local storage, so that it reaches every tab and outlasts a reload. */
const KEY = 'books-offline';

let connection = new AbortController();

export function isSwitchedOffline(): boolean {
  return connection.signal.aborted;
}

function follow(): void {
  const isCut = localStorage.getItem(KEY) !== null;
  if (isCut === isSwitchedOffline()) return;
  if (isCut) connection.abort(new TypeError('Failed to fetch'));
  else connection = new AbortController();
  dispatchEvent(new Event(isCut ? 'offline' : 'online'));
}

export function switchOffline(isCut: boolean): void {
  if (isCut) localStorage.setItem(KEY, 'yes');
  else localStorage.removeItem(KEY);
  follow();
}

export function installOfflineSwitch(): void {
  const realFetch = fetch;
  window.fetch = (input, init) => {
    const signals = init?.signal ? [init.signal, connection.signal] : [connection.signal];
    return realFetch(input, { ...init, signal: AbortSignal.any(signals) });
  };
  Object.defineProperty(navigator, 'onLine', {
    get: () => !isSwitchedOffline() && Reflect.get(Navigator.prototype, 'onLine', navigator),
  });
  addEventListener('storage', follow);
  follow();
}

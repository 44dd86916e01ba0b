import { Scope, check, startTimer, type Container, type Service } from '../graph/index.js';
import { html } from './panel/dom.js';
import { EntitiesView } from './views/entities-view.js';
import { LogView } from './views/log-view.js';
import { Log } from './log/log.js';
import { Panel } from './panel/panel.js';
import { OutboxView } from './views/outbox-view.js';
import { PendingView } from './views/pending-view.js';
import { ProvidersView } from './views/providers-view.js';
import { STYLES } from './panel/styles.js';

/** A burst of changes is drawn once. */
const AFTER_CHANGE = 100;
/** Nothing tells of a listener that comes or an entity that is freed, so the panel also looks by itself. */
const WHEN_QUIET = 500;

/**
 * Shows a container's providers, entities, optimistic changes, queued writes and a log. The panel fills
 * `parent`, or without one lies along the bottom of the window. Returns the function that removes it, which
 * disposing the container does too.
 */
export function mountInspector(container: Container, parent?: HTMLElement): () => void {
  check(container instanceof Scope, "mountInspector's first argument", 'a container');
  check(typeof document !== 'undefined', 'mountInspector', 'called in a browser, as from an effect');
  const home = parent ?? document.body;
  check(home?.nodeType, "The inspector's parent", 'an element (wait until the page has one)');
  container.checkOpen();
  const scope: Scope = container;

  let cancel: (() => void) | undefined;
  let hasChanged = false;
  const log = new Log(scope, () => {
    if (!hasChanged) refreshIn(AFTER_CHANGE);
    hasChanged = true;
  });
  const panel = new Panel([
    new ProvidersView(scope),
    new EntitiesView(scope),
    new PendingView(scope),
    new OutboxView(scope),
    new LogView(log),
  ]);
  const host = html('div', { 'data-headwaters-inspector': home === document.body ? 'docked' : 'inline' });
  host.attachShadow({ mode: 'open' }).append(html('style', {}, STYLES), panel.element);

  function refreshIn(delay: number): void {
    cancel?.();
    cancel = startTimer(delay, () => {
      hasChanged = false;
      refreshIn(WHEN_QUIET);
      log.followScopes();
      scope.guard(() => panel.refresh());
    });
  }

  function unmount(): void {
    cancel?.();
    log.stop();
    log.entries.length = 0;
    scope.services.delete(service);
    host.remove();
  }

  const service: Service = {
    clear(isDisposing) {
      if (isDisposing) return unmount();
      // A reset is a sign-out, and the log has the last user's data.
      log.entries.length = 0;
      refreshIn(0);
    },
  };
  scope.services.set(service, service);
  home.append(host);
  refreshIn(WHEN_QUIET);
  return unmount;
}

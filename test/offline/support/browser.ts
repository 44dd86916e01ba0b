// A browser in miniature: one storage, Web Locks and broadcast channels, shared by pages that can die at any await.
import type { KeyValueStorage } from 'headwaters/persist';
import { onTestFinished, vi } from 'vitest';
import { EventLoop } from './event-loop.js';

export interface BrowserOptions {
  /** As `localStorage` is. */
  isSynchronous?: boolean;
  hasLocks?: boolean;
  random?: () => number;
  stored?: Record<string, string>;
}

interface LockRequest {
  page: Page;
  grant(): void;
}

export type Verb = 'get' | 'set' | 'remove';

export class Browser {
  readonly loop: EventLoop;
  readonly stored: Map<string, string>;
  readonly pages = new Set<Page>();
  /** For each name: its holder, then those that wait. */
  readonly locks = new Map<string, LockRequest[]>();
  readonly channels = new Set<EventTarget & { name: string; page: Page }>();
  isOnline = true;
  /** Says which calls the storage refuses. */
  refuses: (verb: Verb, key: string) => boolean = () => false;

  constructor(readonly options: BrowserOptions = {}) {
    this.loop = new EventLoop(options.random);
    this.stored = new Map(Object.entries(options.stored ?? {}));
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'] });
  }

  setOnline(isOnline: boolean) {
    this.isOnline = isOnline;
    for (const page of this.pages) page.window.dispatchEvent(new Event(isOnline ? 'online' : 'offline'));
  }

  leaveLock(name: string, request: LockRequest) {
    const queue = this.locks.get(name) ?? [];
    const index = queue.indexOf(request);
    if (index >= 0) queue.splice(index, 1);
    if (index === 0) queue[0]?.grant();
    if (!queue.length) this.locks.delete(name);
  }

  close() {
    for (const page of this.pages) page.kill();
    vi.clearAllTimers();
    vi.useRealTimers();
    vi.unstubAllGlobals();
  }
}

/** One that is closed when the test ends. */
export function openBrowser(options?: BrowserOptions) {
  const browser = new Browser(options);
  onTestFinished(() => browser.close());
  return browser;
}

export class Page {
  readonly window = new EventTarget();
  readonly document = Object.assign(new EventTarget(), { visibilityState: 'visible' });
  /** The sources of its tasks. */
  readonly sources = { storageCalls: {}, storageAnswers: {}, locks: {}, messages: {} };
  isAlive = true;

  readonly storage: KeyValueStorage = {
    getItem: (key) => this.#call('get', key, (stored) => stored.get(key) ?? null),
    setItem: (key, text) => this.#call('set', key, (stored) => void stored.set(key, text)) as Promise<void>,
    removeItem: (key) => this.#call('remove', key, (stored) => void stored.delete(key)) as Promise<void>,
  };

  constructor(readonly browser: Browser) {
    browser.pages.add(this);
  }

  /** Makes this page the one whose globals the next calls see. */
  enter() {
    const { browser } = this;
    const locks = browser.options.hasLocks === false ? undefined : { request: this.#requestLock };
    vi.stubGlobal('window', this.window);
    vi.stubGlobal('document', this.document);
    vi.stubGlobal('BroadcastChannel', channelClassOf(this));
    vi.stubGlobal('navigator', {
      locks,
      get onLine() {
        return browser.isOnline;
      },
    });
  }

  /** Runs a task of this page later, if it lives. */
  later(source: object, task: () => void) {
    this.browser.loop.post(source, () => this.isAlive && task());
  }

  /** The page is told, and the storage finishes the calls that it has been given. */
  close() {
    this.document.visibilityState = 'hidden';
    this.document.dispatchEvent(new Event('visibilitychange'));
    this.window.dispatchEvent(new Event('pagehide'));
    this.kill(1);
  }

  /** No more of its code has any effect. `share` of the storage's unfinished calls still take place. */
  kill(share = 0) {
    const { browser } = this;
    const calls = browser.loop.take(this.sources.storageCalls);
    calls.slice(0, Math.round(calls.length * share)).forEach((call) => call());
    this.isAlive = false;
    browser.pages.delete(this);
    for (const channel of browser.channels) if (channel.page === this) browser.channels.delete(channel);
    for (const [name, queue] of [...browser.locks])
      for (const request of queue.filter(({ page }) => page === this).reverse()) browser.leaveLock(name, request);
  }

  #call<T>(verb: Verb, key: string, effect: (stored: Map<string, string>) => T): T | Promise<T> {
    const { browser, sources } = this;
    const act = () => {
      if (browser.refuses(verb, key)) throw new Error('The quota is exceeded');
      return effect(browser.stored);
    };
    if (!this.isAlive) return new Promise(() => {});
    if (browser.options.isSynchronous) return act();
    return new Promise((resolve, reject) =>
      this.later(sources.storageCalls, () => {
        try {
          const value = act();
          this.later(sources.storageAnswers, () => resolve(value));
        } catch (error) {
          this.later(sources.storageAnswers, () => reject(error));
        }
      }),
    );
  }

  readonly #requestLock = (name: string, options: LockOptions, hold: (lock: object | null) => unknown) =>
    new Promise((resolve, reject) => {
      const { browser, sources } = this;
      let isGranted = false;
      const leave = () => this.later(sources.locks, () => browser.leaveLock(name, request));
      const take = () => {
        if (options.signal?.aborted) return;
        isGranted = true;
        Promise.resolve(hold({ name })).then(resolve, reject).finally(leave);
      };
      const request = { page: this, grant: () => this.later(sources.locks, take) };
      options.signal?.addEventListener('abort', () => {
        if (isGranted) return;
        leave();
        reject(options.signal!.reason);
      });
      this.later(sources.locks, () => {
        const queue = browser.locks.get(name) ?? [];
        if (queue.length && options.ifAvailable) return resolve(hold(null));
        browser.locks.set(name, queue);
        if (queue.push(request) === 1) request.grant();
      });
    });
}

function channelClassOf(page: Page) {
  const { channels } = page.browser;
  return class extends EventTarget {
    readonly page = page;

    constructor(readonly name: string) {
      super();
      channels.add(this);
    }

    postMessage(message: unknown) {
      if (!page.isAlive) return;
      for (const other of channels) {
        if (other === this || other.name !== this.name) continue;
        const event = new MessageEvent('message', { data: structuredClone(message) });
        other.page.later(other.page.sources.messages, () => channels.has(other) && other.dispatchEvent(event));
      }
    }

    close() {
      channels.delete(this);
    }
  };
}

// A browser in miniature: one storage, Web Locks and broadcast channels, shared by pages that can die at any await.
import { AsyncLocalStorage } from 'node:async_hooks';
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

type Holder = (lock: object | null) => unknown;

export type Verb = 'get' | 'set' | 'remove';

/** The page whose code is running, across awaits. */
const running = new AsyncLocalStorage<Page>();
const GLOBALS = ['window', 'document', 'navigator', 'BroadcastChannel'] as const;

export class Browser {
  /** The page that code outside any page's task acts in. */
  front: Page | undefined;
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
    this.stored = new Map(Object.entries(options.stored ?? {}));
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'] });
    this.loop = new EventLoop(options.random);
    const current = () => running.getStore() ?? this.front;
    for (const name of GLOBALS) {
      vi.stubGlobal(name, undefined);
      Object.defineProperty(globalThis, name, { configurable: true, get: () => current()?.globals[name] });
    }
    for (const name of ['setTimeout', 'setInterval'] as const) {
      const start = globalThis[name];
      vi.stubGlobal(name, (callback: () => void, delay: number) => {
        const page = current();
        return start(() => (page ? page.run(callback) : callback()), delay);
      });
    }
  }

  setOnline(isOnline: boolean) {
    this.isOnline = isOnline;
    for (const page of this.pages)
      page.run(() => page.window.dispatchEvent(new Event(isOnline ? 'online' : 'offline')));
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
    vi.unstubAllGlobals();
    vi.useRealTimers();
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

  readonly globals: Record<(typeof GLOBALS)[number], unknown>;

  constructor(readonly browser: Browser) {
    const navigator = {
      locks: browser.options.hasLocks === false ? undefined : { request: this.#requestLock },
      get onLine() {
        return browser.isOnline;
      },
    };
    const { window, document } = this;
    this.globals = { window, document, navigator, BroadcastChannel: channelClassOf(this) };
    browser.pages.add(this);
  }

  /** Runs code of this page, if it lives. */
  run<T>(task: () => T) {
    return this.isAlive ? running.run(this, task) : undefined;
  }

  later(source: object, task: () => void) {
    this.browser.loop.post(source, () => this.run(task));
  }

  /** The page is told, and the storage finishes the calls that it has been given. */
  close() {
    this.document.visibilityState = 'hidden';
    this.run(() => this.document.dispatchEvent(new Event('visibilitychange')));
    this.run(() => this.window.dispatchEvent(new Event('pagehide')));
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
      for (const request of queue.filter(({ page }) => page === this).reverse())
        browser.leaveLock(name, request);
  }

  #call<T>(verb: Verb, key: string, effect: (stored: Map<string, string>) => T): T | Promise<T> {
    const { browser, sources } = this;
    const act = () => {
      if (browser.refuses(verb, key)) throw new Error('The disk has failed');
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

  readonly #requestLock = (name: string, ...rest: [LockOptions, Holder] | [Holder]) =>
    new Promise((resolve, reject) => {
      const [options, hold] = rest.length === 2 ? rest : [{} as LockOptions, rest[0]];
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
        other.page.later(
          other.page.sources.messages,
          () => channels.has(other) && other.dispatchEvent(event),
        );
      }
    }

    close() {
      channels.delete(this);
    }
  };
}

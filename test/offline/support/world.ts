// A browser, a server, and the network between them.
import { Page, openBrowser, type Browser, type BrowserOptions } from './browser.js';
import { httpError, startApp, type Api, type AppOptions } from './notes-app.js';
import { NotesServer, describeCommand, type Reply, type Request } from './notes-server.js';

/** What becomes of a request: a reply that is not the server's, a lost request or reply, or a wait. */
export type Fate =
  number | Reply | 'unreachable' | 'reply lost' | 'request waits' | 'reply waits' | undefined;

export class World {
  readonly server = new NotesServer();
  /** Every write request that a page has made. */
  readonly requests: (Request & { time: number; page: Page })[] = [];
  /** The session cookie, which all tabs share. */
  user: string | null = 'ann';
  /** The fates of the next requests, after which `fateOf` decides. */
  readonly fates: Fate[] = [];
  fateOf: (request: Request) => Fate = () => undefined;
  #waiting: (() => void)[] = [];

  constructor(readonly browser: Browser) {}

  get sent() {
    return this.requests.map(({ command }) => describeCommand(command));
  }

  get applied() {
    return this.server.applied.map(({ command }) => describeCommand(command));
  }

  /** The outbox's records of writes. */
  get cells() {
    return [...this.browser.stored.keys()].filter((key) => /^headwaters\.outbox\.\d+\.\d+$/.test(key));
  }

  idle = () => this.browser.loop.idle();
  pass = (ms: number) => this.browser.loop.pass(ms);

  /** Opens a tab, and waits for nothing. */
  start(options?: AppOptions) {
    const page = new Page(this.browser);
    this.browser.front = page;
    return { page, ...page.run(() => startApp(this.#apiOf(page), page.storage, options))! };
  }

  async open(options?: AppOptions) {
    const tab = this.start(options);
    await this.idle();
    return tab;
  }

  async reload({ page }: { page: Page }, options?: AppOptions) {
    await this.idle();
    page.close();
    return this.open(options);
  }

  async setOnline(isOnline: boolean) {
    this.browser.setOnline(isOnline);
    await this.idle();
  }

  /** Lets the requests and replies that wait go on. */
  async release() {
    this.#waiting.splice(0).forEach((proceed) => proceed());
    await this.idle();
  }

  #apiOf(page: Page): Api {
    const { browser, server } = this;
    const exchange = <T>(fate: Fate, act: () => T) =>
      new Promise<T>((resolve, reject) => {
        const fail = () => page.later({}, () => reject(new TypeError('Failed to fetch')));
        const go = (waits: boolean, step: () => void) =>
          waits ? this.#waiting.push(step) : browser.loop.post({}, step);
        if (!browser.isOnline || fate === 'unreachable') return fail();
        go(fate === 'request waits', () => {
          const reply = act();
          if (fate === 'reply lost' || !browser.isOnline) fail();
          else go(fate === 'reply waits', () => page.later({}, () => resolve(reply)));
        });
      });

    return {
      user: () => this.user,
      list: () => {
        const { user } = this;
        return exchange(undefined, () => (user ? structuredClone(server.notesOf(user)) : []));
      },
      send: async (command, key) => {
        if (!page.isAlive) await new Promise(() => {});
        const request = { user: this.user ?? 'nobody', key, command };
        this.requests.push({ ...request, time: Date.now(), page });
        const fate = this.fates.length ? this.fates.shift() : this.fateOf(request);
        const reply = await exchange(fate, (): Reply => {
          if (typeof fate === 'number') return { status: fate };
          return typeof fate === 'object' ? fate : server.handle(request);
        });
        if (reply.status !== 200) throw httpError(reply.status, reply.headers);
        return reply.note!;
      },
    };
  }
}

export type Tab = ReturnType<World['start']>;

/** A tab that has loaded its notes. */
export async function online(browserOptions?: BrowserOptions, appOptions?: AppOptions) {
  const world = new World(openBrowser(browserOptions));
  return { world, tab: await world.open(appOptions) };
}

/** The same, and then the network has gone. */
export async function offline(browserOptions?: BrowserOptions, appOptions?: AppOptions) {
  const scene = await online(browserOptions, appOptions);
  await scene.world.setOnline(false);
  return scene;
}

export const STORAGES = [
  { kind: 'an asynchronous', isSynchronous: false },
  { kind: 'a synchronous', isSynchronous: true },
];

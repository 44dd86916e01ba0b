// One seeded history: people write in several tabs, while pages die at any await and the network loses messages.
import { vi } from 'vitest';
import { Browser } from '../support/browser.js';
import { World, type Fate, type Tab } from '../support/world.js';
import { Ledger, type Intent } from './ledger.js';

const ACTIONS = 40;
const MOST_TABS = 3;
const BAD_FATES: Fate[] = [500, 503, 429, 401, 'unreachable', 'reply lost', 'reply lost'];

/** Mulberry32. */
function seeded(seed: number) {
  return () => {
    let bits = (seed = (seed + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

class History {
  readonly log: string[] = [];
  readonly world: World;
  readonly ledger: Ledger;
  tabs: Tab[] = [];
  /** A note may be named by its temporary id long after it has a real one, as from a URL. */
  #noteIds = new Set<string>();
  #texts = 0;
  readonly #syncs: boolean;

  constructor(readonly random: () => number) {
    this.world = new World(new Browser({ random, isSynchronous: random() < 0.3 }));
    this.ledger = new Ledger(this.world);
    this.#syncs = random() < 0.3;
    this.world.fateOf = () => (random() < 0.3 ? this.#pick(BAD_FATES) : undefined);
  }

  async play() {
    const { world, random } = this;
    this.#open();
    await world.idle();
    for (let action = 0; action < ACTIONS; action++) {
      const tab = this.#pick(this.tabs);
      await tab.page.run(() => this.#act(tab));
      const pause = random();
      if (pause < 0.1) await world.pass(random() * 5000);
      else if (pause < 0.25) await world.idle();
      else await this.#steps(Math.floor(random() ** 2 * 60));
    }
  }

  /** The network mends. Gives what is wrong in the end. */
  async finish() {
    const { world, ledger } = this;
    world.fateOf = () => undefined;
    await world.idle();
    await world.setOnline(true);
    for (const { page, box } of this.tabs) page.run(box.resume);
    await world.pass(150_000);
    const problems = ledger.problems(this.tabs);
    if (problems.length) return problems;

    // What was stored must be enough for a tab that knows every mutation, and starts with no network.
    await world.setOnline(false);
    for (const { page } of this.tabs) page.close();
    const last = await world.open();
    await world.setOnline(true);
    await world.pass(5000);
    last.container.invalidate(last.list);
    await world.idle();
    return ledger.problems([last]);
  }

  /** Lets the browser run so many tasks, which leaves its pages at some await. */
  async #steps(count: number) {
    const { loop } = this.world.browser;
    await Promise.race([
      new Promise<void>((resolve) => (loop.onStep = () => count-- || resolve())),
      loop.idle(),
    ]);
    loop.onStep = undefined;
  }

  #pick<T>(items: readonly T[]) {
    return items[Math.floor(this.random() * items.length)]!;
  }

  #note(text: string, tab?: Tab) {
    this.log.push(tab ? `tab ${this.tabs.indexOf(tab)}: ${text}` : text);
  }

  #open() {
    const lacks = this.random() < 0.1 ? ['like'] : [];
    this.tabs.push(this.world.start({ lacks, syncs: this.#syncs }));
    this.#note(`open${lacks.length ? ' without like' : ''}`, this.tabs.at(-1));
  }

  async #act(tab: Tab) {
    const { world, random } = this;
    const roll = random() * 100;
    if (roll < 4) return this.#writeUnheard(tab);
    if (roll < 58) return this.#write(tab);
    if (roll < 72) return this.#end(tab);
    if (roll < 78) return this.tabs.length < MOST_TABS && this.#open();
    if (roll < 86) {
      this.#note(world.browser.isOnline ? 'offline' : 'online');
      return world.browser.setOnline(!world.browser.isOnline);
    }
    if (roll < 90) {
      this.#note('refetch', tab);
      return tab.container.invalidate(tab.list);
    }
    if (roll < 93) {
      const verb = this.#pick(['pause', 'resume', 'resume'] as const);
      this.#note(verb, tab);
      return tab.box[verb]();
    }
    return roll < 98.5 ? this.#remedy(tab) : this.#signOut(tab);
  }

  #write(tab: Tab) {
    const shown = tab.rows().map(({ id }) => id);
    const known = [...this.#noteIds].filter((id) => tab.knowsOf(id));
    const noteId = this.#pick([...shown, ...shown, ...known, 'a']);
    const kind = this.#pick(['add', 'add', 'edit', 'edit', 'edit', 'like', 'like', 'remove'] as const);
    const text = `${this.random() < 0.1 ? 'bad' : 'text'}${++this.#texts}`;
    if (kind === 'like' && tab.lacks.includes('like')) return;
    if (kind === 'remove' && (noteId === 'a' || this.random() < 0.5)) return;
    const target = kind === 'add' && this.random() < 0.5 ? undefined : noteId;
    this.#note(`${kind} ${target ?? ''} ${text}`, tab);
    const intent: Intent = { kind, text, target };
    if (kind === 'add') {
      const added = tab.add(text, target, undefined, text);
      this.#noteIds.add(added.noteId);
      this.#note(`  as ${added.noteId}`);
      this.ledger.enqueued(tab, { ...intent, creates: added.noteId }, added);
    } else if (kind === 'edit') this.ledger.enqueued(tab, intent, tab.edit(noteId, text, text));
    else this.ledger.enqueued(tab, intent, tab[kind](noteId, text));
  }

  /** Another tab saves edits, and this one makes its own before it has heard of them. */
  async #writeUnheard(tab: Tab) {
    const { loop } = this.world.browser;
    const other = this.tabs.find((each) => each !== tab);
    if (!other) return;
    await loop.idle();
    const hear = loop.hold(tab.page.sources.messages);
    for (const writer of [other, other, tab]) {
      const text = `text${++this.#texts}`;
      this.#note(`edit a ${text}, with a tab deaf`, writer);
      writer.page.run(() =>
        this.ledger.enqueued(writer, { kind: 'edit', text, target: 'a' }, writer.edit('a', text, text)),
      );
      await loop.idle();
    }
    hear();
  }

  #end(tab: Tab) {
    const isKilled = this.random() < 0.6;
    this.#note(isKilled ? 'killed' : 'closed', tab);
    if (isKilled) tab.page.kill(this.random());
    else tab.page.close();
    this.ledger.ended(tab);
    this.tabs = this.tabs.filter((each) => each !== tab);
    if (!this.tabs.length || this.random() < 0.6) this.#open();
  }

  #remedy(tab: Tab) {
    const failed = tab.writes().filter(({ status }) => status === 'failed');
    if (!failed.length) return;
    const write = this.#pick(failed);
    const verb = this.#pick(['retry', 'discard'] as const);
    this.#note(`${verb} ${JSON.stringify(write.args)}`, tab);
    const before = tab.writes();
    write[verb]();
    const after = new Set(tab.writes().map(({ id }) => id));
    if (verb === 'retry') this.ledger.retried(failed);
    else this.ledger.discarded(before.filter(({ id }) => !after.has(id)));
  }

  /** A person takes longer to sign in than a tab takes to hear of the sign-out. */
  async #signOut(tab: Tab) {
    const { world } = this;
    const diesAtOnce = this.random() < 0.4;
    this.#note(`sign out${diesAtOnce ? ', and close' : ''}`, tab);
    world.user = null;
    tab.container.reset();
    if (diesAtOnce) tab.page.close();
    this.tabs = this.tabs.filter(({ page }) => page.isAlive);
    await world.idle();
    world.user = this.ledger.signedOut();
    this.#noteIds.clear();
    for (const { page, container } of this.tabs) page.run(() => container.reset());
    if (!this.tabs.length) this.#open();
    await world.idle();
  }
}

/** Gives what went wrong, with the history that led to it, or nothing. */
export async function simulate(seed: number) {
  const random = seeded(seed);
  const { getRandomValues } = crypto;
  const mathRandom = Math.random;
  const entropy = seeded(~seed);
  Math.random = entropy;
  crypto.getRandomValues = (bytes: any) => bytes.map(() => entropy() * 256);
  const history = new History(random);
  try {
    vi.setSystemTime(1e12);
    await history.play();
    const problems = await history.finish();
    return { problems, log: history.log, applied: history.world.server.applied.length };
  } finally {
    history.world.browser.close();
    Math.random = mathRandom;
    crypto.getRandomValues = getRandomValues;
  }
}

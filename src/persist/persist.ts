import { EMPTY, Observable, Subject, Subscription, audit, filter, fromEvent, merge } from 'rxjs';
import {
  check,
  startTimer,
  type Container,
  type Node,
  type ObserverEvent,
  type Scope,
  type Service,
} from '../graph/index.js';
import type { Audience } from '../groups/index.js';
import { Archive } from './archive.js';
import { byName, saveAll, writeSnapshot, type Complain } from './capture.js';
import { DEFAULT_MAX_AGE, MAX_LENGTH, badSnapshot, readSnapshot } from './format.js';
import { scopeOf } from './hydration.js';
import { followTables } from './save-entities.js';
import { Seeds, nodesOf } from './seeds.js';
import { Slot, type SlotOwner } from './slot.js';
import type { KeyValueStorage } from './storage.js';

/** The least time between two saves. */
const THROTTLE = 300;

interface PersistOptions {
  storage: KeyValueStorage;
  /** Default: 'headwaters'. */
  key?: string;
  /** A snapshot of another version is left out. Change it when saved values no longer fit the app. */
  version?: string | number;
  /** In ms. Default: 7 days. */
  maxAge?: number;
}

interface Persistence {
  /** Resolves when the snapshot shows, or is known to be missing or bad. Never rejects. */
  restored: Promise<void>;
  /** Saves now what has changed. Never rejects. */
  flush(): Promise<void>;
  stop(): void;
}

function pageHides(): Observable<unknown> {
  if (typeof window === 'undefined' || typeof document === 'undefined') return EMPTY;
  const hidden = fromEvent(document, 'visibilitychange').pipe(
    filter(() => document.visibilityState === 'hidden'),
  );
  return merge(hidden, fromEvent(window, 'pagehide'));
}

/** Decides what is saved, and when. */
class Persister implements Service, SlotOwner, Persistence {
  readonly restored: Promise<void>;
  readonly #scope: Scope;
  readonly #options: PersistOptions;
  readonly #archive: Archive;
  readonly #slot: Slot;
  readonly #changes = new Subject<void>();
  readonly #subscription = new Subscription();
  /** What was reported at the last save, so that a lasting problem is reported once. */
  #complaints = new Set<string>();
  #isDirty = false;
  #resetInBatch = -1;

  constructor(scope: Scope, options: PersistOptions) {
    this.#scope = scope;
    this.#options = options;
    this.#archive = new Archive(scope, 'restored');
    this.#slot = new Slot(options.storage, options.key ?? 'headwaters', this);
    this.#follow();
    if (this.#restorables().length) this.#changed();
    this.restored = this.#slot.read();
  }

  readonly flush = (): Promise<void> => this.#slot.save();

  readonly stop = (): void => {
    this.#slot.close();
    this.#subscription.unsubscribe();
  };

  open(text: unknown): void {
    const { version, maxAge = DEFAULT_MAX_AGE } = this.#options;
    const snapshot = readSnapshot(text, version, maxAge);
    if (snapshot) this.#scope.root.service(Seeds).load(this.#archive, snapshot);
  }

  capture(): string | null | undefined {
    if (!this.#isDirty) return;
    this.#isDirty = false;
    const earlier = this.#complaints;
    const complaints = (this.#complaints = new Set<string>());
    const complain: Complain = (error) => {
      if (!earlier.has(error.message) && !complaints.has(error.message)) this.report(error);
      complaints.add(error.message);
    };
    const live = saveAll(byName(this.#restorables(), complain));
    for (const { name } of live) this.#archive.take(name);
    const providers = [...live, ...this.#archive.providers.values()];
    if (!providers.length) return null;
    const text = writeSnapshot(providers, this.#archive, this.#options.version, complain);
    if (text.length <= MAX_LENGTH) return text;
    complain(badSnapshot('to be saved is over 100 MB'));
  }

  saveFailed(): void {
    this.#isDirty = true;
  }

  report(error: unknown): void {
    this.#scope.report(error);
  }

  willClear(isDisposing: boolean): void {
    if (!isDisposing) return;
    void this.flush();
    this.stop();
  }

  /** The container was reset. */
  clear(): void {
    this.#archive.clear();
    this.#isDirty = false;
    // The initial values that follow a sign-out are not worth a save.
    this.#resetInBatch = this.#scope.scheduler.batches;
    this.#slot.erase();
  }

  #follow(): void {
    const scope = this.#scope;
    const { root } = scope;
    const subscription = this.#subscription;
    const seeds = root.service(Seeds);
    const observer = (event: ObserverEvent, node: Node): void => this.#observe(event, node);
    const changed = (): void => this.#changed();
    const audience: Audience = {
      hear: ([first]) => (first!.source === 'load' || first!.source === 'tab') && changed(),
    };
    seeds.open(this.#archive);
    root.observers.add(observer);
    scope.services.set(this, this);
    subscription.add(() => {
      seeds.close(this.#archive);
      root.observers.delete(observer);
      scope.services.delete(this);
    });
    // A change to an entity may concern a provider that is saved and not live, or show in none.
    subscription.add(
      followTables(scope, (table) => {
        table.audience.add(audience);
        table.writeListeners.add(changed);
        subscription.add(() => table.audience.delete(audience) && table.writeListeners.delete(changed));
      }),
    );
    const pause = new Observable<void>((subscriber) => startTimer(THROTTLE, () => subscriber.next()));
    subscription.add(
      merge(this.#changes.pipe(audit(() => pause)), pageHides()).subscribe(() => void this.flush()),
    );
  }

  #observe({ type }: ObserverEvent, node: Node): void {
    if (!node.blueprint.options.restorable || type === 'fail') return;
    if (type === 'dispose') {
      const isOurs = this.#scope.lineage.includes(node.scope) && node.ref?.canWrite;
      if (isOurs) for (const saved of saveAll(byName([node], () => {}))) this.#archive.keep(saved);
    } else if (node.hasValue && node.scheduler.batches !== this.#resetInBatch) this.#changed();
  }

  #changed(): void {
    this.#isDirty = true;
    this.#changes.next();
  }

  #restorables(): Node[] {
    return nodesOf(this.#scope).filter(({ blueprint }) => blueprint.options.restorable && !blueprint.fixed);
  }
}

/** Keeps the restorable providers in a storage, and shows what was saved there until they have loaded. */
export function persist(container: Container, options: PersistOptions): Persistence {
  const scope = scopeOf(container);
  const { storage, key = '', maxAge = 0 } = options ?? {};
  const methods = [storage?.getItem, storage?.setItem, storage?.removeItem];
  check(
    methods.every((each) => typeof each === 'function'),
    'storage',
    'an object with getItem, setItem and removeItem',
  );
  check(typeof key === 'string', 'key', 'a string');
  check(maxAge >= 0, 'maxAge', '0 ms or more');
  const { restored, flush, stop } = new Persister(scope, options);
  return { restored, flush, stop };
}

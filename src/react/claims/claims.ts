// React never says that it has dropped a render. So what a render needs is claimed for a while:
// the commit takes a claim over, another render renews it, and otherwise it lapses.
import { startWeakTimer, type Scope, type Service } from '../../graph/index.js';

/** How long a render may take to commit, besides the time that it is suspended. */
export const COMMIT_GRACE = 10_000;
/** A claim and a suspension this close in time may belong to one render. */
const SAME_RENDER = 1000;

export class Claim {
  /** Whether a render suspended after this was claimed. */
  wasSuspended = false;
  renewedAt = 0;
  /** The loads that it outlasts, and whether each was met after the claim was made. */
  readonly #waits = new Map<Promise<unknown>, boolean>();
  #release: (() => void) | undefined;
  #cancel: (() => void) | undefined;

  constructor(release: () => void) {
    this.#release = release;
  }

  /** Whether a suspended render may still need it, whoever else has committed. */
  get isAwaited(): boolean {
    return [...this.#waits.values()].includes(true);
  }

  renew(grace: number): void {
    this.renewedAt = Date.now();
    this.#countDown(grace);
  }

  outlast(load: Promise<unknown>, isSuspension: boolean): void {
    const settled = (): void => {
      this.#waits.delete(load);
      this.#countDown(COMMIT_GRACE);
    };
    if (!this.#waits.has(load)) load.then(settled, settled);
    this.#waits.set(load, isSuspension || !!this.#waits.get(load));
    this.wasSuspended ||= isSuspension;
    this.#cancel?.();
  }

  end(): void {
    const release = this.#release;
    this.#cancel?.();
    this.#release = this.#cancel = undefined;
    release?.();
  }

  #countDown(grace: number): void {
    this.#cancel?.();
    if (this.#release && !this.#waits.size) this.#cancel = startWeakTimer(grace, () => this.end());
  }
}

/** The claims on the providers and the children of one root container. */
export class Claims implements Service {
  readonly bySubject = new Map<object, Claim>();
  /** The loads that renders wait for, and when one last did. */
  readonly #loads = new Map<Promise<unknown>, number>();

  static of(scope: Scope): Claims {
    return scope.root.service(Claims);
  }

  /** `acquire` is called for a new claim only, and gives the function that lets go. */
  renew(subject: object, grace: number, acquire: () => () => void): void {
    let claim = this.bySubject.get(subject);
    if (!claim) {
      const release = acquire();
      claim = new Claim(() => {
        this.bySubject.delete(subject);
        release();
      });
      this.bySubject.set(subject, claim);
    }
    claim.renew(grace);
    for (const [load, metAt] of this.#loads) if (Date.now() - metAt < SAME_RENDER) claim.outlast(load, false);
  }

  /** Keeps all that the current render has claimed, and will yet claim, until the load ends. */
  outlast(load: Promise<unknown>, isSuspension: boolean): void {
    const forget = (): boolean => this.#loads.delete(load);
    if (!this.#loads.has(load)) load.then(forget, forget);
    const now = Date.now();
    this.#loads.set(load, now);
    for (const claim of this.bySubject.values()) {
      if (now - claim.renewedAt < SAME_RENDER) claim.outlast(load, isSuspension);
    }
  }

  clear(isDisposing: boolean): void {
    if (isDisposing) this.bySubject.forEach((claim) => claim.end());
  }
}

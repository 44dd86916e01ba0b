import type { Node, Scope, ServedSnapshot } from '../../graph/index.js';
import { FirstStates } from './first-states.js';
import type { HtmlRead, Page } from './page.js';
import { nodeAsGiven, nodeAsServed } from './server-states.js';

/** A page in the browser. The server is taken to have had, at each component, the snapshots that have come by then. */
export class HydratingPage implements Page {
  readonly #snapshots: Set<ServedSnapshot>;
  readonly #resets: number;
  /** The app wrote entities before it hydrated. So did its server, and a replica would lack them. */
  readonly #hasOwnEntities: boolean;

  constructor(readonly root: Scope) {
    root.service(FirstStates);
    this.#resets = root.resets;
    this.#snapshots = new Set(root.served);
    this.#hasOwnEntities = [...this.#snapshots].some(({ isIntact }) => !isIntact);
  }

  get isFromBeforeReset(): boolean {
    return this.root.resets !== this.#resets;
  }

  add(snapshot: ServedSnapshot): void {
    this.#snapshots.add(snapshot);
  }

  standIn({ node, suspends, above }: HtmlRead): Node | undefined {
    const given = nodeAsGiven(node, above);
    if (given) return given;
    for (const snapshot of this.root.served ?? []) if (this.#addsTo(snapshot)) this.add(snapshot);
    const snapshots = [...this.#snapshots];
    const hasSameEntities = this.#hasOwnEntities || snapshots.every(({ isIntact }) => isIntact);
    return nodeAsServed(node, suspends, { snapshots, hasSameEntities, isExhaustive: false });
  }

  /** A later snapshot with further providers is more of this page. One without is a refresh, which its HTML never saw. */
  #addsTo(snapshot: ServedSnapshot): boolean {
    if (this.#snapshots.has(snapshot)) return false;
    const known = [...this.#snapshots];
    return [...snapshot.names].some((name) => !known.some(({ names }) => names.has(name)));
  }
}

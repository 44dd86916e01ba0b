// What the rules of membership need of a provider, and what a paginated one needs to hear from them.
import type { Fields, Node } from '../../graph/index.js';
import type { Entity, Retainer } from '../records/entity.js';
import type { End, RowObserver, Shape } from '../records/shape.js';
import type { Change } from '../records/statement.js';

export interface ListOwner extends Retainer {
  readonly node: Node;
  readonly shape: Shape;
  readonly window: ListWindow | undefined;
  /** Its own answer is being merged. */
  readonly isLanding: boolean;
  retain(entity: Entity): void;
  /** Its value must be worked out again. */
  markRowsMoved(): void;
  /** The same, and it may retain entities that it no longer has. */
  markRowsLeft(): void;
}

/** How a change has moved an entity with respect to the loaded pages of a sorted list. */
export interface SortedMove {
  readonly change: Change;
  /** Where it belonged before, and does now. `undefined` is out of the list. */
  readonly from: 'loaded' | 'beyond' | undefined;
  readonly to: 'loaded' | 'beyond' | undefined;
  /** The change is being applied to an answer, whose count may or may not include it. */
  readonly isReplay: boolean;
}

/** For a list that has only some of the server's rows. */
export interface ListWindow extends RowObserver {
  /** The outermost entities that the server sent, at the ends with more pages. */
  readonly edges: Readonly<Partial<Record<End, Fields | undefined>>>;
  /** An entity has left that was not in the loaded pages, and may have been in others. */
  leftUnseen(): void;
  moved(move: SortedMove): void;
  replaced(temporary: Entity, real: Entity): void;
}

// An account's writes as the app sees them.
import { HeadwatersError } from '../../graph/index.js';
import type { QueuedWrite } from '../api/types.js';
import { placeOf } from '../queue/sorted-list.js';
import { byPlace, type Place, type Write } from '../queue/write.js';
import { copyOf } from '../records/format.js';
import { errorOf } from '../records/stored-error.js';
import { withRealIds, type RealIds } from '../records/temp-ids.js';

export interface Remedies {
  retry(write: Write): void;
  discard(write: Write): void;
}

function statusOf({ failedBy, steps, isInFlight, entry, record }: Write): QueuedWrite['status'] {
  if (!steps) return 'unknown';
  if (failedBy) return 'failed';
  return isInFlight || (entry.isSentElsewhere && record.state === 'sending') ? 'sending' : 'waiting';
}

/** Why a write has failed, or why its last attempt did. */
export function errorOfWrite(write: Write): unknown {
  const { failedBy, record } = write;
  if (!failedBy || failedBy === write) return record.error && errorOf(record.error);
  if (failedBy === 'lost') {
    const message = `${record.name} needs an entity whose creation is no longer queued. Discard it.`;
    return new HeadwatersError('creation-failed', message);
  }
  const message = `${record.name} needs an entity that ${failedBy.record.name} has failed to create. Retry or discard that.`;
  return new HeadwatersError('creation-failed', message, { cause: errorOfWrite(failedBy) });
}

interface Row extends Place {
  readonly item: QueuedWrite;
  /** What `item` was made from. */
  readonly facts: readonly unknown[];
}

/** An item keeps its identity until it changes, and a change costs no walk over the others. */
export class Listing {
  /** Oldest first. */
  readonly items: QueuedWrite[] = [];
  readonly #rows: Row[] = [];
  readonly #rowOf = new Map<Write, Row>();
  readonly #ids: RealIds;
  readonly #remedies: Remedies;
  readonly #onChange: () => void;

  constructor(ids: RealIds, remedies: Remedies, onChange: () => void) {
    this.#ids = ids;
    this.#remedies = remedies;
    this.#onChange = onChange;
  }

  has(write: Write): boolean {
    return this.#rowOf.has(write);
  }

  update(write: Write): void {
    if (write.isOver) return this.delete(write);
    const { record, failedBy, sequence, id } = write;
    const { name, attempts, error, tempIds } = record;
    const status = statusOf(write);
    const facts = [
      status,
      attempts,
      error,
      failedBy,
      sequence,
      ...tempIds.map((each) => this.#ids.get(each)),
    ];
    const old = this.#rowOf.get(write);
    if (old?.facts.every((fact, index) => fact === facts[index])) return;

    const ids = this.#ids;
    let args: unknown;
    const item: QueuedWrite = {
      id,
      name,
      // A copy, so that nothing which the app does to it is sent.
      get args() {
        return (args ??= copyOf(attempts ? record.args : withRealIds(record.args, ids)));
      },
      status,
      attempts,
      error: errorOfWrite(write),
      retry: () => this.#remedies.retry(write),
      discard: () => this.#remedies.discard(write),
    };
    if (old?.sequence !== sequence) this.#remove(write);
    const row = { id, sequence, item, facts };
    const index = placeOf(this.#rows, row, byPlace);
    const replaced = Number(this.#rowOf.has(write));
    this.#rows.splice(index, replaced, row);
    this.items.splice(index, replaced, item);
    this.#rowOf.set(write, row);
    this.#onChange();
  }

  delete(write: Write): void {
    if (this.#remove(write)) this.#onChange();
  }

  #remove(write: Write): boolean {
    const row = this.#rowOf.get(write);
    if (!row) return false;
    const index = placeOf(this.#rows, row, byPlace);
    this.#rows.splice(index, 1);
    this.items.splice(index, 1);
    return this.#rowOf.delete(write);
  }
}

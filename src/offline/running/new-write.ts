// Turns a call of `enqueue` into a record.
import { HeadwatersError, check } from '../../graph/index.js';
import type { NewRecord } from '../journal/appender.js';
import type { Queue } from '../queue/queue.js';
import type { Steps } from '../queue/write.js';
import { UNTRIED, copyOf, type Account } from '../records/format.js';
import { randomId, tempIdsIn, withRealIds, type RealIds } from '../records/temp-ids.js';
import type { Display } from '../showing/display.js';
import type { Preview } from '../showing/preview.js';
import { twinsOf } from '../showing/twins.js';

const MOST_WRITES = 20_000;

interface Destination {
  readonly account: Account;
  readonly queue: Queue;
  readonly display: Display;
  readonly ids: RealIds;
}

function storableCopy(name: string, args: unknown): unknown {
  try {
    return copyOf(args);
  } catch (cause) {
    const { message, path } = cause as Error & { path?: string };
    throw new HeadwatersError(
      'not-serialisable',
      `The arguments of ${name} cannot be stored${path ? ` at ${path}` : ''}: ${message}. Use plain data.`,
      { cause },
    );
  }
}

/** Shows the write. If this throws, nothing has changed. */
export function newWrite(
  { account, queue, display, ids }: Destination,
  name: string,
  steps: Steps,
  given: unknown,
): { record: NewRecord; preview: Preview } {
  // It would be enqueued again at each reload, and in each tab.
  check(!display.isInStep, `${name}.enqueue`, 'called outside any optimistic step');
  if (queue.writes.length >= MOST_WRITES) {
    const message = `The outbox holds ${MOST_WRITES} writes, and ${name} would be one more. Let them be sent, or discard some.`;
    throw new HeadwatersError('outbox-full', message);
  }
  const copy = storableCopy(name, given);
  const tempIds = tempIdsIn(copy);
  const args = withRealIds(copy, ids);
  const lane = steps.lane?.(copyOf(args));
  check(!steps.lane || typeof lane === 'string', `The lane of ${name}`, 'a string');
  const preview = display.preview(name, steps, args);
  const twins = twinsOf(preview, () =>
    [...queue.creating].flatMap((write) => display.previewOf(write) ?? []),
  );
  const record: NewRecord = {
    id: randomId(),
    account,
    name,
    args,
    lane,
    entities: [...new Set([...preview.touched.keys(), ...display.newEntities.namedIn(args), ...twins])],
    tempIds,
    creates: tempIds.filter((id) => queue.isNew(id)),
    outcomes: preview.recount.outcomes,
    earlier: display.earlierOf(preview),
    idempotencyKey: randomId(),
    ...UNTRIED,
  };
  return { record, preview };
}

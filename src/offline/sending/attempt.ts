// One attempt at a write: note it in the storage, call `send`, and note how that went.
import type { Verdict } from '../api/types.js';
import type { Journal } from '../journal/journal.js';
import type { Write } from '../queue/write.js';
import { copyOf, isInDoubt, type WriteRecord } from '../records/format.js';
import { withRealIds, type RealIds } from '../records/temp-ids.js';
import type { Display } from '../showing/display.js';
import type { Preview } from '../showing/preview.js';
import { afterFailure } from './verdict.js';

export interface Circumstances {
  readonly journal: Journal;
  readonly display: Display;
  readonly ids: RealIds;
  /** Asked at the last moment: whether the account is still signed in, and the tab online and not paused. */
  maySend(): boolean;
  judge(error: unknown, record: WriteRecord): Verdict;
  /** Called as soon as the answer is there, so that nothing comes between it and what `send` wrote. */
  succeed(write: Write, preview: Preview, result: unknown): void;
}

/** Gives the verdict on its error, or nothing if it succeeded or was called off. */
export async function attempt(write: Write, circumstances: Circumstances): Promise<Verdict | undefined> {
  const { journal, display } = circumstances;
  const { entry } = write;
  let before: WriteRecord | undefined;
  const isQueued = await journal.revise(entry, (record) => {
    if (record.state === 'failed' || entry.isAnswered || !circumstances.maySend()) return;
    before = record;
    return beforeSending(record, display.previewOf(write), circumstances.ids);
  });
  if (!isQueued || !before) return;

  const preview = circumstances.maySend() ? display.previewOf(write) : undefined;
  if (!preview) {
    const { state, attempts } = before;
    return void (await journal.revise(entry, () => ({ state, attempts })));
  }
  const { record } = write;
  const { writeCount } = preview;
  let result: unknown;
  try {
    preview.run.restart();
    // The lanes have given it its turn, and a write that it would wait for may be waiting for it.
    const tx = Object.assign(preview.run.tx, { idempotencyKey: record.idempotencyKey, turn: async () => {} });
    result = await write.steps!.send(tx, copyOf(record.args));
  } catch (error) {
    if (display.previewOf(write) !== preview) return;
    const verdict = circumstances.judge(error, record);
    await journal.revise(entry, (latest) => afterFailure(latest, error, verdict));
    // The next attempt must not start on top of what this one wrote.
    if (preview.writeCount !== writeCount) preview.isOutdated = true;
    return verdict;
  }
  if (display.previewOf(write) === preview) circumstances.succeed(write, preview, result);
}

function beforeSending(
  record: WriteRecord,
  preview: Preview | undefined,
  ids: RealIds,
): Partial<WriteRecord> {
  // Only a tab that died or stopped in mid-request leaves a write as 'sending'.
  const wasCutOff = record.state === 'sending';
  return {
    state: 'sending',
    attempts: record.attempts + 1,
    args: record.attempts ? record.args : withRealIds(record.args, ids),
    outcomes: isInDoubt(record) ? record.outcomes : { ...record.outcomes, ...preview?.recount.outcomes },
    wasUnanswered: record.wasUnanswered || wasCutOff,
    wasInDoubt: record.wasInDoubt || wasCutOff,
    retryAfter: undefined,
  };
}

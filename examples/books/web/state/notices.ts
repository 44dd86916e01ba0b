import { stateProvider, type Target } from 'headwaters';
import { explain } from '../text.js';

const MOST_NOTICES = 3;

export interface Notice {
  /** Notices with the same text are one notice. */
  text: string;
  /** Absent while the write is still on its way. */
  refusal?: { reason: string; retry: () => void };
}

export const notices = stateProvider((): readonly Notice[] => [], { name: 'notices' });

export function dismiss(target: Target, text: string): void {
  target.set(notices, (shown) => shown.filter((notice) => notice.text !== text));
}

function announce(target: Target, notice: Notice): void {
  dismiss(target, notice.text);
  target.set(notices, (shown) => [...shown, notice].slice(-MOST_NOTICES));
}

interface Wording {
  failure: string;
  /** For a write that leaves nothing on the page to show its progress. */
  pending?: string;
}

/**
 * Runs a write, and says so if the server refuses it. There is nothing to undo here: the mutation has
 * taken its change back. The notice can send the write again, so that what was typed is not lost.
 */
export async function attempt(
  target: Target,
  wording: Wording,
  write: () => Promise<unknown>,
): Promise<void> {
  dismiss(target, wording.failure);
  if (wording.pending) announce(target, { text: wording.pending });
  try {
    await write();
  } catch (error) {
    // Signing out aborts the writes that are on their way.
    if (error instanceof DOMException && error.name === 'AbortError') return;
    const retry = (): void => void attempt(target, wording, write);
    announce(target, { text: wording.failure, refusal: { reason: explain(error), retry } });
  } finally {
    if (wording.pending) dismiss(target, wording.pending);
  }
}

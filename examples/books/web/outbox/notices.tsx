import { activity } from 'headwaters';
import { queuedWrites, type QueuedWrite } from 'headwaters/offline';
import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { queued } from '../../data/outbox.js';
import { Icon } from '../parts/icon.js';
import { openDialog } from '../state/dialog.js';
import { latestFailure } from '../state/failure.js';
import { isOffline } from '../state/network.js';
import { count, explain } from '../text.js';
import { describe, isStuck } from './wording.js';

const hasRuns = activity.select(({ runs }) => runs.length > 0);

export function Notices(): ReactNode {
  return (
    <div className="notices">
      <FailureToast />
      <SavingMark />
    </div>
  );
}

/** The change has been taken back already, and a refused write stays in the outbox if this is dismissed. */
function FailureToast(): ReactNode {
  const container = useContainer();
  const failure = useWatch(latestFailure);
  const writes = useWatch(queuedWrites);
  if (!failure) return null;
  const write = writes.find((each) => isStuck(each) && each.error === failure.error);
  // It has been retried or discarded since, here or in another tab.
  if (!write && failure.name in queued) return null;
  return (
    <div className="notice" role="alert">
      <p>
        <strong>Could not {write ? describe(write).plain : 'save the change'}.</strong>{' '}
        {explain(failure.error)}
      </p>
      {write && (
        <button type="button" className="button" onClick={() => write.retry()}>
          Try again
        </button>
      )}
      <button
        type="button"
        className="button quiet"
        aria-label="Dismiss"
        onClick={() => container.set(latestFailure, null)}
      >
        <Icon name="close" />
      </button>
    </div>
  );
}

/** One line for all that the server has yet to confirm, and the way into the outbox. */
function SavingMark(): ReactNode {
  const container = useContainer();
  const writes = useWatch(queuedWrites);
  const isCutOff = useWatch(isOffline);
  const isSaving = useWatch(hasRuns);
  if (writes.length === 0 && !isCutOff && !isSaving) return null;
  const troubled = isCutOff ? undefined : writes.find((write) => !isStuck(write) && write.error);
  return (
    <div className="notice saving-mark" role="status" aria-label="Saving">
      <p>
        <strong>{summarise(writes, isCutOff)}</strong>
        {troubled && <span role="alert">Still trying. {explain(troubled.error)}</span>}
      </p>
      {writes.length > 0 && (
        <button
          type="button"
          className="button"
          onClick={() => container.set(openDialog, { kind: 'outbox' })}
        >
          Outbox
        </button>
      )}
    </div>
  );
}

function summarise(writes: readonly QueuedWrite[], isCutOff: boolean): string {
  const stuck = writes.filter(isStuck).length;
  const [only] = writes;
  if (stuck > 0) {
    const waiting = writes.length > stuck ? `, ${writes.length - stuck} waiting` : '';
    return `${isCutOff ? 'Offline: ' : ''}${count(stuck, 'change')} not saved${waiting}`;
  }
  if (isCutOff) return only ? `Offline: ${count(writes.length, 'change')} waiting` : 'Offline';
  if (writes.length > 1) return `Saving ${count(writes.length, 'change')}…`;
  return only ? `${describe(only).ongoing}…` : 'Saving a change…';
}

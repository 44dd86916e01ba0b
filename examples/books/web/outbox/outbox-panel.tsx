import { queuedWrites, type QueuedWrite } from 'headwaters/offline';
import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { Modal } from '../dialogs/modal.js';
import { count, explain } from '../text.js';
import { describe, isStuck, typedIn } from './wording.js';

const STATUSES: Record<QueuedWrite['status'], string> = {
  waiting: 'Waiting',
  sending: 'Sending',
  failed: 'Failed',
  unknown: 'Needs another version of the app',
};

/** The writes of every tab that the server has not accepted, oldest first. */
export function OutboxPanel(): ReactNode {
  const writes = useWatch(queuedWrites);
  return (
    <Modal title="Outbox">
      {(close) => (
        <>
          <p>
            {writes.length > 0
              ? 'These changes are kept on this device until the server has them.'
              : 'Nothing is waiting to be sent.'}
          </p>
          <ul className="outbox">
            {writes.map((write) => (
              <Entry key={write.id} write={write} />
            ))}
          </ul>
          <footer>
            <button type="button" className="button" autoFocus onClick={close}>
              Close
            </button>
          </footer>
        </>
      )}
    </Modal>
  );
}

function Entry({ write }: { write: QueuedWrite }): ReactNode {
  const { status, attempts, error } = write;
  const { plain } = describe(write);
  const typed = typedIn(write);
  return (
    <li data-status={status}>
      <div className="outbox-text">
        <p>
          <strong>{plain}</strong>
          <span className="outbox-status">{STATUSES[status]}</span>
          {!isStuck(write) && attempts > 1 && `, after ${count(attempts, 'attempt')}`}
          {error !== undefined && `. ${explain(error)}`}
        </p>
        {typed.length > 0 && (
          <dl>
            {typed.map(([label, text]) => (
              <div key={label}>
                <dt>{label}:</dt> <dd>{text}</dd>
              </div>
            ))}
          </dl>
        )}
      </div>
      <div className="outbox-actions">
        {status === 'failed' && (
          <button
            type="button"
            className="button"
            aria-label={`Retry: ${plain}`}
            onClick={() => write.retry()}
          >
            Retry
          </button>
        )}
        {/* A request that is on its way cannot be called back. */}
        <button
          type="button"
          className="button"
          aria-label={`Discard: ${plain}`}
          disabled={status === 'sending'}
          onClick={() => write.discard()}
        >
          Discard
        </button>
      </div>
    </li>
  );
}

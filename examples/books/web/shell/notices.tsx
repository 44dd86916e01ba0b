import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { Icon } from '../parts/icon.js';
import { dismiss, notices } from '../state/notices.js';

export function Notices(): ReactNode {
  const container = useContainer();
  return (
    <div className="notices">
      {useWatch(notices).map(({ text, refusal }) => (
        <div key={text} className="notice" role={refusal ? 'alert' : 'status'}>
          <p>
            <strong>{text}</strong> {refusal?.reason}
          </p>
          {refusal && (
            <button type="button" className="button" onClick={refusal.retry}>
              Try again
            </button>
          )}
          <button
            type="button"
            className="button quiet"
            aria-label="Dismiss"
            onClick={() => dismiss(container, text)}
          >
            <Icon name="close" />
          </button>
        </div>
      ))}
    </div>
  );
}

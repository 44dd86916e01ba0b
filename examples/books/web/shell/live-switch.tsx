import { useWatch } from 'headwaters/react';
import { useState, type ReactNode } from 'react';
import { liveFeed, type LiveEvent } from '../../data/index.js';

export function LiveSwitch(): ReactNode {
  const [isOn, setOn] = useState(false);
  return (
    <>
      <label className="setting">
        Live feed
        <input
          type="checkbox"
          role="switch"
          checked={isOn}
          onChange={({ target }) => setOn(target.checked)}
        />
      </label>
      {isOn && <LatestEvent />}
    </>
  );
}

/** Watching the feed is what connects it, and unmounting is what hangs up. */
function LatestEvent(): ReactNode {
  const feed = useWatch(liveFeed);
  const waiting = feed.error ? 'Reconnecting…' : 'Connecting…';
  return <p className="latest-event">{feed.status === 'data' ? describe(feed.value) : waiting}</p>;
}

function describe(event: LiveEvent): string {
  switch (event.type) {
    case 'connected':
      return 'Listening for other readers';
    case 'book-added':
      return `Added: ${event.book.title}`;
    case 'book-changed':
      return `Updated: ${event.book.title}`;
    case 'book-removed':
      return 'A book was deleted';
    case 'author-changed':
      return `Renamed: ${event.author.name}`;
  }
}

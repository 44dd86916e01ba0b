import { queuedWrites } from 'headwaters/offline';
import { useContainer, useWatch } from 'headwaters/react';
import { useState, type ReactNode } from 'react';
import { Link, NavLink } from 'react-router';
import { Icon, type IconName } from '../parts/icon.js';
import { openDialog } from '../state/dialog.js';
import { setSignedIn } from '../state/session.js';
import { count } from '../text.js';
import { RefreshButton } from './refresh-button.js';
import { ServerPanel } from './server-panel.js';

const VIEWS: { to: string; icon: IconName; name: string }[] = [
  { to: '/', icon: 'browse', name: 'Browse' },
  { to: '/search', icon: 'search', name: 'Search' },
  { to: '/libraries', icon: 'library', name: 'Libraries' },
  { to: '/favourites', icon: 'heart', name: 'Favourites' },
  { to: '/side-by-side', icon: 'columns', name: 'Side by side' },
];

const unsentCount = queuedWrites.select((writes) => writes.length);

/** On a phone it becomes a bar at the top, tabs at the bottom, and a panel that folds away. */
export function Sidebar(): ReactNode {
  const container = useContainer();
  const unsent = useWatch(unsentCount);
  const [isPanelOpen, setPanelOpen] = useState(false);
  return (
    <header className="sidebar">
      <Link className="brand" to="/">
        <img src="/logo.svg" alt="" width={30} height={30} />
        Flyleaf
      </Link>
      <button
        type="button"
        className="button primary"
        onClick={() => container.set(openDialog, { kind: 'add' })}
      >
        <Icon name="add" />
        Add a book
      </button>
      <nav className="views" aria-label="Views">
        {VIEWS.map(({ to, icon, name }) => (
          <NavLink key={to} to={to}>
            <Icon name={icon} />
            {name}
          </NavLink>
        ))}
      </nav>
      <button
        type="button"
        className="button panel-toggle"
        aria-label="Settings"
        aria-expanded={isPanelOpen}
        onClick={() => setPanelOpen(!isPanelOpen)}
      >
        <Icon name={isPanelOpen ? 'close' : 'sliders'} />
      </button>
      <div className="panel">
        <ServerPanel />
        <RefreshButton />
        <button type="button" className="button quiet" onClick={() => setSignedIn(false)}>
          <Icon name="signOut" />
          Sign out
        </button>
        <p className="sign-out-warning">{unsent > 0 && `Signing out discards ${count(unsent, 'change')}.`}</p>
      </div>
    </header>
  );
}

import { refetch } from 'headwaters';
import { useContainer } from 'headwaters/react';
import { useState, type ReactNode } from 'react';
import { books } from '../../data/index.js';
import { Icon } from '../parts/icon.js';

/** Loads again whatever shows books: now if it is on screen, and otherwise when it next is. */
export function RefreshButton(): ReactNode {
  const container = useContainer();
  const [isRefreshing, setRefreshing] = useState(false);
  const refresh = async (): Promise<void> => {
    setRefreshing(true);
    await refetch(container, books);
    setRefreshing(false);
  };
  return (
    <button type="button" className="button quiet" aria-busy={isRefreshing} onClick={() => void refresh()}>
      <Icon name="refresh" />
      Refresh
    </button>
  );
}

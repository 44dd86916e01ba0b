import { activity } from 'headwaters';
import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';

const isLoading = activity.select(({ loads }) => loads > 0);

/** Runs along the top while anything loads, also behind rows that are already there. */
export function LoadingBar(): ReactNode {
  return useWatch(isLoading) && <div className="loading-bar" role="progressbar" aria-label="Fetching" />;
}

import { stateProvider, type FailureEvent, type Target } from 'headwaters';

/** The failure that the toast shows. */
export const latestFailure = stateProvider((): FailureEvent | null => null, { name: 'latestFailure' });

/** For the container's `onFailure`. A load or a page needs no toast, as it says so where its rows would be. */
export function announceFailure(target: Target, failure: FailureEvent): void {
  if (failure.kind === 'run') target.set(latestFailure, failure);
}

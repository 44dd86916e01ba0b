import * as React from 'react';

/** From React 19.2. */
export const Activity: typeof React.Activity | undefined = React.Activity;

/** Whether a change of any context makes React try again each boundary below that shows its fallback. */
export function retriesOnContextChange(): boolean {
  return !/^(18\.|19\.[0-2]\.)/.test(React.version);
}

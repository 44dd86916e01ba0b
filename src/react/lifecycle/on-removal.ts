import { useEffect, useInsertionEffect, useState, version } from 'react';

/** From 19.2, `Activity` stops the effects of a tree that it keeps, and insertion effects end on every removal. */
const TELLS_OF_EVERY_REMOVAL = !/^(18\.|19\.[01]\.)/.test(version);

/**
 * Calls `run` when it leaves the tree for good, after the clean-ups of the siblings before it. An effect's
 * clean-up alone would not do: StrictMode and `Activity` run those for trees that stay.
 */
export function OnRemoval({ run }: { run: () => void }): null {
  const [life] = useState(() => ({ run, isInserted: false, isConnected: false }));
  const runUnlessBack = (): void => {
    void Promise.resolve().then(() => {
      if (!life.isConnected && !(life.isInserted && TELLS_OF_EVERY_REMOVAL)) life.run();
    });
  };
  useInsertionEffect(() => {
    life.isInserted = true;
    return () => {
      life.isInserted = false;
      if (!life.isConnected) runUnlessBack();
    };
  }, []);
  useEffect(() => {
    life.isConnected = true;
    return () => {
      life.isConnected = false;
      if (life.isInserted) runUnlessBack();
      else life.run();
    };
  }, []);
  return null;
}

import { useState } from 'react';
import { Presence, usePresence } from './presence.js';

class Removal extends Presence {
  constructor(protected readonly removed: () => void) {
    super();
  }
}

/** Calls its first `run` when it leaves the tree for good, after the clean-ups of the siblings before it. */
export function OnRemoval({ run }: { run: () => void }): null {
  usePresence(useState(() => new Removal(run))[0]);
  return null;
}

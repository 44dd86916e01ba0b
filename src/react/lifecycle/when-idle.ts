import { Suspense, createElement, useInsertionEffect, useState, type ReactNode } from 'react';
import { OnCommit } from './on-commit.js';
import { Activity } from './react-features.js';

interface Latch {
  promise?: Promise<void> | undefined;
  open(): void;
}

function createLatch(): Latch {
  let resolve: () => void;
  const latch: Latch = {
    promise: new Promise((settle) => (resolve = settle)),
    open() {
      latch.promise = undefined;
      resolve();
    },
  };
  return latch;
}

function Arrival({ run, latch }: { run: () => void; latch?: Latch }): null {
  useInsertionEffect(() => void Promise.resolve().then(run), []);
  if (latch?.promise) throw latch.promise;
  return null;
}

/**
 * Calls its first `run` once React has done the work that was pending when it mounted. It gets to the
 * back of React's queue as a hidden tree or, where there are none, as the retry of a boundary.
 */
export function WhenIdle({ run }: { run: () => void }): ReactNode {
  const [latch] = useState(createLatch);
  if (Activity) return createElement(Activity, { mode: 'hidden', children: createElement(Arrival, { run }) });
  const fallback = createElement(OnCommit, { run: latch.open });
  return createElement(Suspense, { fallback }, createElement(Arrival, { run, latch }));
}

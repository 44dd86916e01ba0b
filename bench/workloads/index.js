import { bulkWorkloads } from './bulk.js';
import { futureWorkloads } from './futures.js';
import { graphWorkloads } from './graph.js';
import { loadingWorkloads, reload } from './loading.js';
import { membershipWorkloads } from './membership.js';
import { optimistic, pendingRuns } from './optimistic.js';
import { scrollWorkloads } from './scroll.js';
import { snapshotWorkloads } from './snapshots.js';
import { field, longList, rename } from './updates.js';

/**
 * A workload's `measure(job, scene)` returns `{ value, samples?, note? }`, in milliseconds unless `unit` is
 * 'bytes', and throws if a listener had a wrong value. With a `layout`, it is given that scene loaded;
 * `loads` is the layout of one that loads its own. `only` names the libraries that can run it.
 */
export const workloads = [
  ...[field, rename, reload, optimistic, pendingRuns, longList],
  ...membershipWorkloads,
  ...loadingWorkloads,
  ...bulkWorkloads,
  ...graphWorkloads,
  ...futureWorkloads,
  ...scrollWorkloads,
  ...snapshotWorkloads,
];

export type { GroupWrite, RunHooks } from '../groups/extension/runs.js';
export { mutation, type Mutation, type MutationState } from './mutation.js';
export { openRun, type OpenRun } from './open-run.js';
export type { Transaction } from './transaction.js';

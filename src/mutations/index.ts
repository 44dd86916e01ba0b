export { mutation, type Mutation, type MutationState } from './mutation.js';
export type { Transaction } from './transaction.js';

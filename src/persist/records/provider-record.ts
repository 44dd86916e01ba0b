import type { SavedProvider } from '../snapshot/format.js';
import type { Encoded } from './encoded.js';

/** What is known of a saved provider without decoding its value. */
export type ProviderSummary = Pick<
  SavedProvider,
  'kind' | 'bindings' | 'usedAt' | 'followedUntil' | 'hasRelations'
>;

export interface ProviderRecord extends ProviderSummary {
  /** Its own `usedAt` is not kept up to date. */
  readonly data: Encoded<SavedProvider>;
}

export function recordOf(summary: ProviderSummary, data: Encoded<SavedProvider>): ProviderRecord {
  return { ...summaryOf(summary), data };
}

/** A fetched result can be loaded again, so it may make way. State cannot. */
export function isEvictable({ kind }: ProviderSummary): boolean {
  return kind !== 'sync';
}

export function isBoundTo({ bindings }: Pick<ProviderSummary, 'bindings'>, group: string): boolean {
  // A mix has `|` between its groups.
  return bindings.some((binding) => [':', '|'].some((end) => `|${binding}`.includes(`|${group}${end}`)));
}

export function summaryOf(summary: ProviderSummary): ProviderSummary {
  const { kind, bindings, usedAt, followedUntil, hasRelations } = summary;
  return { kind, bindings, usedAt, followedUntil, hasRelations };
}

// A page that is closing cannot read, merge and then write. It leaves its changes as they are, in one
// record, and the next tab to save merges them.
import { parse, stringify } from 'devalue';
import { Changes, type EntityChange, type NamePattern, type Renaming, type Use } from '../records/changes.js';
import { Encoded } from '../records/encoded.js';
import { recordOf, summaryOf, type ProviderSummary } from '../records/provider-record.js';
import { seal } from '../records/record-text.js';
import type { GroupLayout } from '../records/saved-data.js';
import { finish, type Work } from '../shared/work.js';
import type { SavedEntity, SavedProvider, Snapshot } from '../snapshot/format.js';
import type { Address } from '../snapshot/link.js';

/** A line of a journal's record. Each is read by itself, so that the work can pause. */
type Entry =
  | ['version', Snapshot['version']]
  | ['layout', string, GroupLayout]
  | ['renaming', Renaming]
  | ['entity', Address, string | undefined, EntityChange['changed']]
  | ['provider', string, isFallback: boolean, summary?: ProviderSummary, value?: string]
  | ['forget', NamePattern]
  | ['use', string, Use];

export function printJournal(changes: Changes, version: Snapshot['version']): string {
  const entries: Entry[] = [['version', version]];
  for (const [group, layout] of changes.layouts) entries.push(['layout', group, layout]);
  for (const renaming of changes.renamings) entries.push(['renaming', renaming]);
  for (const [address, { data, changed }] of changes.entities)
    entries.push(['entity', address, data && finish(data.text()), changed]);
  for (const pattern of changes.forgotten) entries.push(['forget', pattern]);
  for (const [name, { record, isFallback = false }] of changes.providers)
    entries.push([
      'provider',
      name,
      isFallback,
      record && summaryOf(record),
      record && finish(record.data.text()),
    ]);
  for (const [name, use] of changes.uses) entries.push(['use', name, use]);
  return finish(seal(entries.map((entry) => stringify(entry)).join('\n')));
}

/** Gives `undefined` for a record of another version. */
export function* parseJournal(text: string, version: Snapshot['version']): Work<Changes | undefined> {
  const changes = new Changes();
  for (const line of text.split('\n')) {
    const entry = parse(line) as Entry;
    if (entry[0] === 'version' && entry[1] !== version) return;
    if (entry[0] === 'layout') changes.layouts.set(entry[1], entry[2]);
    else if (entry[0] === 'renaming') changes.renamings.add(entry[1]);
    else if (entry[0] === 'forget') changes.forget(entry[1]);
    else if (entry[0] === 'use') changes.uses.set(entry[1], entry[2]);
    else if (entry[0] === 'entity') {
      const [, address, text, changed] = entry;
      changes.entities.set(address, {
        data: text === undefined ? text : new Encoded<SavedEntity>(text),
        changed,
      });
    } else if (entry[0] === 'provider') {
      const [, name, isFallback, summary, value] = entry;
      const record = summary && recordOf(summary, new Encoded<SavedProvider>(value!));
      changes.providers.set(name, { record, isFallback });
    }
    yield;
  }
  return changes;
}

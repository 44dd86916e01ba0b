import { asideKeyOf } from './backend.js';

/** Names a provider's value, its summary, or a bucket of entities. */
export type RecordPath = ['provider' | 'summary', name: string] | ['entities', group: string, bucket: number];

/** Every key that starts with these parts. An array sorts after any other part. */
function allUnder(...parts: string[]): IDBKeyRange {
  return IDBKeyRange.bound(parts, [...parts, []]);
}

/** Where one `persist` key's records lie. Arrays cannot clash with the texts that `setItem` stores. */
export class RecordKeys {
  /** A text of format 1. */
  readonly text: string;
  readonly aside: string;

  constructor(key: string) {
    this.text = key;
    this.aside = asideKeyOf(key);
  }

  get allLoose(): IDBKeyRange {
    return allUnder(this.text, 'data');
  }

  /** The loose records and the packs, which follow them. */
  get allData(): IDBKeyRange {
    return IDBKeyRange.bound([this.text, 'data'], [this.text, 'pack', []]);
  }

  /** The few records that every save reads. */
  get allControl(): IDBKeyRange {
    return allUnder(this.text, 'control');
  }

  get allJournal(): IDBKeyRange {
    return allUnder(this.text, 'control', 'journal');
  }

  pack(number: number): IDBValidKey {
    return [this.text, 'pack', number];
  }

  loose(path: RecordPath): IDBValidKey {
    return [this.text, 'data', ...path];
  }

  control(name: 'head' | 'resetting' | 'ended' | 'journal', ...parts: (string | number)[]): IDBValidKey {
    return [this.text, 'control', name, ...parts];
  }
}

// Reads the whole queue, while other tabs may be changing it.
import { Failure } from '../../graph/index.js';
import type { Content } from '../platform/guarded-storage.js';
import { after, all, type Later } from '../platform/later.js';
import { Unreadable, readText, type Replacement, type WriteRecord } from '../records/format.js';
import { range, type Keys } from './keys.js';

/** Above any sequence number that is really given out. */
export const UNNUMBERED = 2 ** 48;

export interface Scan {
  /** Every write that was saved with a number up to this one, and is still stored, is in `writes`. */
  sequence: number;
  writes: { cell: string; record: WriteRecord }[];
  replacements: Replacement[];
  unreadable: { key: string; text: string; problem: Unreadable }[];
  /** Logs that have grown, and are empty again. */
  emptyLogs: number[];
  /** False if the storage failed for some key. */
  isWhole: boolean;
}

export function sequenceIn(content: Content): number {
  const number = Number(content instanceof Failure ? 0 : content);
  return Number.isInteger(number) && number > 0 && number < UNNUMBERED / 2 ? number : 0;
}

export function scan(keys: Keys): Later<Scan> {
  return after(scanOnce(keys), (first) => {
    const last = first.writes.reduce((most, { record }) => Math.max(most, record.sequence), 0);
    if (last <= first.sequence) return first;
    // A write was added meanwhile. One from just before it may be in a cell that had been read already.
    return after(scanOnce(keys), (second) => ({
      ...second,
      writes: second.writes.filter(({ record }) => record.sequence <= Math.max(last, second.sequence)),
    }));
  });
}

function scanOnce(keys: Keys): Later<Scan> {
  const { storage } = keys;
  const found: Scan = {
    sequence: 0,
    writes: [],
    replacements: [],
    unreadable: [],
    emptyLogs: [],
    isWhole: true,
  };

  function sizeOr(least: number, size: number | Failure): number {
    if (size instanceof Failure) found.isWhole = false;
    return size instanceof Failure ? least : size;
  }

  /** Gives whether the key is empty. */
  function read<T>(
    key: string,
    parse: (text: string) => T | Unreadable,
    take: (value: T) => void,
  ): Later<boolean> {
    return after(storage.get(key), (text) => {
      if (text instanceof Failure) found.isWhole = false;
      else if (text !== undefined) {
        const value = parse(text);
        if (value instanceof Unreadable) found.unreadable.push({ key, text, problem: value });
        else take(value);
      }
      return text === undefined;
    });
  }

  function readCell(cell: string): Later<boolean> {
    return read(
      cell,
      (text) => readText('write', text),
      (record) => found.writes.push({ cell, record }),
    );
  }

  function readLog(log: number): Later<unknown> {
    const extent = keys.cellsOf(log);
    return after(extent.read(), (size) => {
      const cells = range(sizeOr(extent.least, size)).map((index) => readCell(keys.cell(log, index)));
      return after(all(cells), (areEmpty) => {
        if (cells.length > extent.least && areEmpty.every(Boolean)) found.emptyLogs.push(log);
      });
    });
  }

  function readBucket(key: string): Later<boolean> {
    return read(
      key,
      (text) => readText('replacements', text),
      (list) => found.replacements.push(...list),
    );
  }

  // A write is stored before its number is, and its real ids before it is deleted. This order misses neither.
  const sequence = after(storage.get(keys.sequence), (text) => (found.sequence = sequenceIn(text)));
  const logs = after(sequence, () => keys.logs.read());
  const cells = after(logs, (count) => all(range(sizeOr(keys.logs.least, count)).map(readLog)));
  const buckets = after(cells, () => all(keys.buckets.map(readBucket)));
  return after(buckets, () => found);
}

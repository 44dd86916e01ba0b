// Faults that the simulation must catch. Each replaces one text in a file of src/offline, as it is loaded.
export const FAULTS: Record<string, [file: string, right: string, wrong: string]> = {
  'each attempt takes a new key': [
    'sending/attempt.ts',
    'idempotencyKey: record.idempotencyKey',
    'idempotencyKey: String(Math.random())',
  ],
  'arguments keep their temporary ids': [
    'sending/attempt.ts',
    'withRealIds(record.args, ids)',
    'record.args',
  ],
  'a write is saved without being stored': [
    'journal/appender.ts',
    "log.fill(entry.cell, writeText('write', entry.record))",
    'undefined',
  ],
  "a number is not checked against the storage's": [
    'journal/appender.ts',
    'stored >= entries[0]!.record.sequence',
    'false',
  ],
  'all tabs add to one log': [
    'journal/log.ts',
    'locks.acquire(keys.cellsOf(number).name,',
    'locks.acquire(String(Math.random()),',
  ],
  'a log grows without its marker': ['journal/log.ts', 'this.#extent.grow(this.#size)', 'undefined'],
  'real ids are not stored': ['journal/journal.ts', 'await storeReplacements(context, replacements)', 'true'],
  'a sign-out erases nothing': ['running/runner.ts', 'this.journal.erase(account)', 'void 0'],
  'lanes are ignored': ['queue/queue.ts', 'this.#lanes.get(lane)[0] === write', 'true'],
  'lanes do not follow replaced ids': ['queue/queue.ts', 'record.entities.map(current)', 'record.entities'],
  'dependants do not wait for their creator': ['queue/queue.ts', '(attempts ? [] : tempIds)', '[]'],
  'an error with no status is a refusal': [
    'sending/verdict.ts',
    '!status || status === 408',
    'status === 408',
  ],
  'other tabs do not apply an answer': [
    'showing/display.ts',
    'applyAnswer(scope, preview.run.tx, writes)',
    'undefined',
  ],
  'nobody looks for the write of a tab that fell silent': [
    'journal/messages.ts',
    'this.#lookFor(message.id, 0)',
    'undefined',
  ],
};

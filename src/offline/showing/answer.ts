// What `send` wrote and gave, as text for the other tabs.
import { isObject, type Fields, type Scope } from '../../graph/index.js';
import { groupNamed } from '../../groups/extension/runs.js';
import type { Id } from '../../groups/index.js';
import type { Transaction } from '../../mutations/index.js';
import { decode, encode } from '../../persist/internal.js';

export type AnswerWrite = { readonly group: string } & (
  | { readonly type: 'put'; readonly input: unknown; readonly options: { replaces?: Id } | undefined }
  | { readonly type: 'update'; readonly id: Id; change: Fields | undefined }
  | { readonly type: 'remove'; readonly id: Id }
);

export interface Answer {
  /** Missing if they could not be told. */
  readonly writes?: readonly AnswerWrite[];
  /** The names of the groups that they are in. */
  readonly groups?: readonly string[];
  readonly result?: unknown;
}

/** Leaves out a part that is not plain data, as a `Response` or an instance of a class is not. */
export function writeAnswer(writes: readonly AnswerWrite[], result: unknown): string | undefined {
  // A recipe that has not run here, for want of its entity, may have work to do elsewhere.
  const told = writes.some((write) => write.type === 'update' && !write.change) ? undefined : writes;
  const groups = [...new Set(writes.map(({ group }) => group))];
  for (const answer of [{ writes: told, result }, { writes: told }, { result }, {}]) {
    try {
      return encode({ ...answer, groups });
    } catch {
      continue;
    }
  }
}

export function readAnswer(text: string | undefined): Answer {
  const answer = text && decode(text);
  return isObject(answer) ? answer : {};
}

export function applyAnswer(scope: Scope, tx: Transaction, writes: readonly AnswerWrite[]): void {
  for (const write of writes) {
    // A tab that has never used the group shows nothing of it.
    const group = groupNamed(scope, write.group);
    if (write.type === 'put') group?.put(tx, write.input, write.options);
    else if (write.type === 'update') group?.update(tx, write.id, write.change);
    else group?.remove(tx, write.id);
  }
}

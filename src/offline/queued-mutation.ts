import {
  HeadwatersError,
  Opaque,
  check,
  checkFunction,
  quiet,
  targetOf,
  type Target,
} from '../graph/index.js';
import type { Enqueued, QueuedMutation, QueuedSteps } from './api/types.js';
import type { Steps } from './queue/write.js';
import { randomId } from './records/temp-ids.js';
import { outboxesOf } from './running/outboxes.js';
import { endingError } from './running/promises.js';

export class MutationDefinition extends Opaque implements QueuedMutation<unknown, unknown> {
  constructor(
    readonly name: string,
    readonly steps: Steps,
  ) {
    super();
  }

  readonly enqueue = (target: Target, args: unknown): Enqueued<unknown> => {
    const { scope, canWrite } = targetOf(target);
    if ((target as unknown) === scope) scope.checkOpen();
    if (!canWrite) {
      // It was made for a user who has since signed out.
      const dropped = quiet(Promise.reject(endingError(this.name, 'erased')));
      return { id: randomId(), saved: dropped, done: dropped };
    }
    const running = outboxesOf(scope).find(({ mutations }) => mutations.get(this.name) === this.steps);
    if (!running) {
      throw new HeadwatersError(
        'missing-outbox',
        `${this.name} is in no running outbox. Call outbox(container, { storage, mutations }) first, with it in the list.`,
      );
    }
    scope.checkWritable({ label: this.name });
    return running.enqueue(this.name, args);
  };
}

/** A write that is kept until the server has answered. Its name and its arguments are what is stored. */
export function queuedMutation<Args, Result = void>(
  name: string,
  steps: QueuedSteps<Args, Result>,
): QueuedMutation<Args, Result> {
  check(name && typeof name === 'string', "A queued mutation's name", 'a string that is not empty');
  checkFunction(steps?.send, `The send of ${name}`);
  if (steps.optimistic !== undefined) checkFunction(steps.optimistic, `The optimistic step of ${name}`);
  if (steps.lane !== undefined) checkFunction(steps.lane, `The lane of ${name}`);
  return new MutationDefinition(name, steps) as QueuedMutation<Args, Result>;
}

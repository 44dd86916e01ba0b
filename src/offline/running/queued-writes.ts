import {
  Definition,
  Node,
  Replacement,
  type BuildRef,
  type Listenable,
  type Scope,
} from '../../graph/index.js';
import type { QueuedWrite } from '../api/types.js';
import { outboxesOf, watchOutboxes } from './outboxes.js';

function build(ref: BuildRef): QueuedWrite[] {
  const { node } = ref;
  ref.onDispose(watchOutboxes(node.scope, () => node.scheduler.batch(() => node.expire())));
  return ([] as QueuedWrite[]).concat(...outboxesOf(node.scope).map(({ listed }) => listed));
}

const definition = /* @__PURE__ */ new Definition({
  Node,
  build: (ref) => build(ref as BuildRef),
  options: {
    name: 'queuedWrites',
    equals: (a: QueuedWrite[], b: QueuedWrite[]) =>
      a.length === b.length && a.every((each, i) => each === b[i]),
  },
});

/** This account's writes, from every tab, oldest first. */
export const queuedWrites = definition as Listenable<readonly QueuedWrite[]>;

/** Gives a child container a list of its own, so that its siblings do not see its writes. */
export function listApart({ parent, overrides }: Scope): void {
  const { owner, key, blueprint } = definition;
  if (parent) overrides.set(owner, key, new Replacement(owner, key, () => blueprint));
}

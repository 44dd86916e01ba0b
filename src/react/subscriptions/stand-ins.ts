import { isThenable, type Node, type Scope, type Selection } from '../../graph/index.js';
import { attempt } from '../../watching/index.js';

/** Gives the node to show in place of one, in a render that makes the server's HTML or must match it. */
export type StandIns = (scope: Scope, node: Node, suspends: boolean) => Node | undefined;

/** Brings a stand-in up to date. It lends only data: its notifier would act on it, and its promise never settle. */
export function usableStandIn(standIn: Node | undefined, selection: Selection): Node | undefined {
  if (!standIn) return;
  standIn.update();
  let source = selection;
  while (source.step) source = source.step.source;
  const look = ({ lens }: Selection): unknown => attempt(() => (lens ? lens(standIn)() : standIn.value));
  // No effect or handler runs on the server, so any notifier will do there.
  const isNotifier = typeof document !== 'undefined' && standIn.notifier && look(source) === standIn.notifier;
  return isNotifier || (!selection.awaits && isThenable(look(selection))) ? undefined : standIn;
}

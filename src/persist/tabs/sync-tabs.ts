import {
  HeadwatersError,
  check,
  listen,
  type Container,
  type Fields,
  type Queued,
} from '../../graph/index.js';
import type { Statement } from '../../groups/extension/records.js';
import { GroupDefinition, feedOf, storeOf, tableOf } from '../../groups/extension/store.js';
import type { Group } from '../../groups/index.js';
import { badSnapshot, decode, encode } from '../snapshot/codec.js';
import { scopeOf } from '../seeding/scope-of.js';
import { tablesByName } from '../snapshot/load-entities.js';
import { duplicateName } from '../snapshot/save-entities.js';
import { Shelf } from '../snapshot/shelf.js';
import { Coordination } from '../shared/coordination.js';
import { openChannel } from '../shared/environment.js';
import { TabClock } from './tab-clock.js';
import { TabResets } from './tab-resets.js';
import {
  applyMessage,
  replacedBy,
  toTabWrite,
  type TabMessage,
  type TabWrite,
  type Written,
} from './tab-writes.js';

export interface SyncTabsOptions {
  /** The name of the `BroadcastChannel`. Default: 'headwaters'. */
  channel?: string;
  /** A `reset` in one tab resets them all. */
  reset?: boolean;
}

/** Shares confirmed writes with the app's other tabs. Returns the function that stops it. */
export function syncTabs(
  container: Container,
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- groups are invariant, so `unknown` fits none
  groups: readonly Group<any>[],
  { channel: channelName = 'headwaters', reset = false }: SyncTabsOptions = {},
): () => void {
  const scope = scopeOf(container);
  check(
    Array.isArray(groups) && groups.every((each) => each instanceof GroupDefinition),
    'What is synced',
    'an array of groups',
  );
  check(typeof reset === 'boolean', 'reset', 'true or false');
  const synced = groups.map((each) => tableOf(scope, each as unknown as GroupDefinition));
  const tables = tablesByName(synced);
  const repeated = synced.find((table) => tables.get(table.group.name) !== table);
  if (repeated) throw duplicateName('groups', repeated.group.name);
  const opened = openChannel(channelName);
  if (!opened) return () => {};

  const { scheduler } = scope;
  const channel = opened;
  const clock = new TabClock();
  const shelf = new Shelf(scope);
  const resets = new TabResets(scope, reset);
  const outbox: Written[] = [];
  let isReceiving = false;
  let isStopped = false;

  function send(writes: readonly TabWrite[]): void {
    try {
      const related = shelf.groupsFor(writes.map(({ fields }) => fields));
      channel.postMessage(encode({ writes, related, ...resets.stamp } satisfies TabMessage));
    } catch (cause) {
      if (writes.length > 1) return writes.forEach((write) => send([write]));
      const message = `${writes[0]!.group} ${writes[0]!.key} is not sent to other tabs: ${(cause as Error).message}. Use plain data.`;
      scope.report(new HeadwatersError('not-serialisable', message, { cause }));
    }
  }

  function receive(data: unknown): void {
    const message = Object(decode(data)) as TabMessage;
    const { writes } = message;
    if (!Array.isArray(writes)) throw badSnapshot(`on channel "${channelName}" holds no writes`);
    if (!resets.admit(message)) return;
    const wanted = writes.filter(({ group }) => synced.includes(tables.get(group)!));
    if (!wanted.length) return;
    clock.forgetOld();
    // What hooks and listeners write in answer, the sending tab has written too.
    isReceiving = true;
    try {
      scheduler.batch(() => applyMessage({ ...message, writes: wanted }, tables, storeOf(scope), clock));
    } finally {
      isReceiving = false;
    }
  }

  const sender: Queued = {
    label: 'syncTabs',
    isQueued: false,
    deliver() {
      clock.forgetOld();
      // Not sooner, because a relation may be confirmed after the entity that has it.
      if (outbox.length) send(outbox.splice(0).map((statement) => toTabWrite(statement, clock)));
    },
  };

  function onWrite(statement: Statement, before: Fields | undefined): void {
    // A synchronous provider's rebuild happens in each tab by itself.
    if (
      isReceiving ||
      scope.root.service(Coordination).unsharedDepth ||
      scheduler.stack.at(-1)?.isAsync === false
    )
      return;
    outbox.push({ ...statement, replaced: replacedBy(statement, before) });
    scheduler.enqueue(sender);
  }

  const stopListening = listen(channel, 'message', (event) =>
    scope.guard(() => receive((event as MessageEvent).data)),
  );

  function stop(): void {
    if (isStopped) return;
    isStopped = true;
    stopListening();
    for (const table of synced) feedOf(table).writeListeners.delete(onWrite);
    outbox.length = 0;
    scope.services.delete(sender);
    resets.close();
    shelf.close();
    channel.close();
  }

  for (const table of synced) feedOf(table).writeListeners.add(onWrite);
  scope.services.set(sender, {
    clear: (isDisposing) => (isDisposing ? stop() : clock.forgetAll()),
    willClear(isDisposing) {
      if (isDisposing) return;
      // With the stamp that says that they are from before the reset.
      sender.deliver();
      if (!resets.restart()) return;
      channel.postMessage(
        encode({ writes: [], related: [], ...resets.stamp, isReset: true } satisfies TabMessage),
      );
    },
  });
  return stop;
}

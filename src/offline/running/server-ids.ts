// Keeps `byId` from asking the server for a temporary id.
import type { AsyncNode, BuildRef, Scope } from '../../graph/index.js';
import { ServerIds } from '../../groups/extension/runs.js';
import type { Id } from '../../groups/index.js';
import { isTempId } from '../records/temp-ids.js';
import { outboxesOf, watchOutboxes } from './outboxes.js';

export function resolveServerIds({ root }: Scope): void {
  root.service(ServerIds).resolve = (id, ref) => (isTempId(id) ? serverIdOf(id, ref) : undefined);
}

/** Stays pending if the load turns out to be needless. */
async function serverIdOf(temporary: string, ref: BuildRef): Promise<Id> {
  const node = ref.node as AsyncNode;
  const { scope } = node;
  await Promise.all(outboxesOf(scope).map(({ restored }) => restored));
  return new Promise((resolve) => {
    const look = (): void => {
      const ids = outboxesOf(scope).map((outbox) => outbox.serverIdOf(temporary));
      const isBeingCreated = ids.includes(undefined);
      if (isBeingCreated && !node.hasValue) return;
      stop();
      if (!ref.mounted || !node.isLoading) return;
      // The server has nothing to add to what shows, and a refresh must not wait for the network.
      if (isBeingCreated) scope.batch(() => node.set((value: unknown) => value));
      else resolve(ids.find((id) => id !== temporary) ?? temporary);
    };
    if (!ref.mounted) return;
    const stop = watchOutboxes(scope, look);
    ref.onDispose(stop);
    look();
  });
}

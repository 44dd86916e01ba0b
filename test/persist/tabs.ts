import type { Group } from 'headwaters';
import { syncTabs } from 'headwaters/persist';
import { afterEach, vi } from 'vitest';
import { app, authors, books } from './support.js';

afterEach(() => vi.unstubAllGlobals());

/** Tabs whose messages wait until the test delivers them. */
export function browser(groups: Group<any>[] = [books, authors]) {
  const channels = new Set<Channel>();
  const sent: unknown[] = [];

  class Channel extends EventTarget {
    readonly inbox: unknown[] = [];
    constructor(readonly name: string) {
      super();
      channels.add(this);
    }
    postMessage(data: unknown) {
      sent.push(data);
      for (const other of channels) if (other !== this && other.name === this.name) other.inbox.push(data);
    }
    receive(count = Infinity) {
      for (const data of this.inbox.splice(0, count))
        this.dispatchEvent(new MessageEvent('message', { data }));
    }
    close() {
      channels.delete(this);
    }
  }
  vi.stubGlobal('BroadcastChannel', Channel);

  return {
    sent,
    channels,
    tab(options?: { channel?: string }, synced = groups) {
      const opened = app();
      const stop = syncTabs(opened.container, synced, options);
      return { ...opened, stop, channel: [...channels].at(-1)! };
    },
    deliver: () => channels.forEach((channel) => channel.receive()),
  };
}

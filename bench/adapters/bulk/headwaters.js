// One write for each row, inside one `batch`.
import { asyncProvider, createContainer, group, mutation } from 'headwaters';

const messages = group('messages');
const marking = mutation({ name: 'marking' });
const isUnread = (message) => !message.isRead;

const bindings = {
  all: messages,
  unread: messages.where(isUnread),
  sorted: messages.where(isUnread, { insert: (first, second) => first.sentAt - second.sentAt }),
};

export function openInbox({ server, screen, lists }) {
  const container = createContainer();
  for (const name of lists) {
    const list = asyncProvider(async () => (await server.list(name)).items, { group: bindings[name] });
    container.listen(list, ({ value }) => screen.showList(name, value));
  }

  const markRead = (target, ids) =>
    container.batch(() => {
      for (const id of ids) messages.update(target, id, { isRead: true });
    });

  return {
    markRead: (ids) => markRead(container, ids),
    markReadOptimistically: (ids, send) =>
      marking.run(container, (tx) => {
        markRead(tx.optimistic, ids);
        return send();
      }),
    remove: (ids) =>
      container.batch(() => {
        for (const id of ids) messages.remove(container, id);
      }),
    put: (rows) => void messages.put(container, rows),
    close: () => container.dispose(),
  };
}

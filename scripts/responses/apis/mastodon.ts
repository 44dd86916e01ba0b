import { group, type Group } from 'headwaters';
import { byKind, type Json, type Model } from '../model.js';

const roles = group<Json>('roles');
const polls = group<Json>('polls');
const accounts = group<Json>('accounts', { relations: { roles } });
const statuses: Group<Json> = group<Json>('statuses', {
  relations: {
    account: accounts,
    mentions: accounts,
    poll: polls,
    reblog: () => statuses,
    in_reply_to_id: () => statuses,
    in_reply_to_account_id: accounts,
  },
});
const notifications = group<Json>('notifications', {
  id: 'group_key',
  relations: { sample_account_ids: accounts, status_id: statuses },
});

// Objects do not name their kind, so each is known by a field that only it has.
const byField = { acct: accounts, content: statuses, votes_count: polls, color: roles };
const withId = byKind(byField, (object) => Object.keys(byField).find((name) => name in object));
const identify: Model['identify'] = (object) =>
  object.group_key ? [notifications, object.group_key] : withId(object);

export const mastodon: Model[] = [
  {
    file: 'mastodon-home.json',
    group: statuses,
    identify,
    lists: [{ name: 'statuses', rows: (timeline) => timeline, group: statuses }],
  },
  { file: 'mastodon-reblog.json', group: statuses, identify, lists: [] },
  {
    file: 'mastodon-notifications.json',
    group: [
      accounts.at('accounts'),
      accounts.at('partial_accounts'),
      statuses.at('statuses'),
      notifications.at('notification_groups'),
    ],
    identify,
    lists: [{ name: 'groups', rows: (response) => response.notification_groups, group: notifications }],
  },
];

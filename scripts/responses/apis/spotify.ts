import { group, type Group } from 'headwaters';
import { byKind, type Json, type Model } from '../model.js';

const users = group<Json>('users');
const artists = group<Json>('artists');
const tracks: Group<Json> = group<Json>('tracks', { relations: { artists, album: () => albums } });
const albums: Group<Json> = group<Json>('albums', {
  // A track that is on two albums has another number and another link on each.
  relations: { artists, 'tracks.items': () => tracks.local('track_number', 'external_urls', 'linked_from') },
});
const playlists = group<Json>('playlists', {
  relations: { owner: users, 'tracks.items.track': tracks, 'tracks.items.added_by': users },
});

const identify = byKind(
  { user: users, artist: artists, track: tracks, album: albums, playlist: playlists },
  // `linked_from` says that it is a track, but has only the address of one.
  ({ type, name }) => (type === 'track' && name === undefined ? undefined : type),
);

export const spotify: Model[] = [
  {
    file: 'spotify-playlist.json',
    group: playlists,
    identify,
    lists: [
      {
        name: 'tracks',
        rows: (playlist) => playlist.tracks.items,
        group: [tracks.at('track'), users.at('added_by')],
      },
    ],
  },
  {
    file: 'spotify-recent.json',
    group: tracks.at('items.track'),
    identify,
    lists: [
      {
        name: 'plays',
        rows: ({ items }) => items,
        group: tracks.at('track'),
        rowKey: (play) => play.played_at,
      },
      // Where cursors count rows, only a rowKey tells a track played twice running from a row that has shifted.
      {
        name: 'plays with no rowKey',
        rows: ({ items }) => items,
        group: tracks.at('track'),
        paging: 'cursor',
      },
    ],
  },
  {
    file: 'spotify-saved-albums.json',
    group: albums.at('items.album'),
    identify,
    lists: [{ name: 'albums', rows: ({ items }) => items, group: albums.at('album') }],
  },
];

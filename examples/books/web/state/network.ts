import { streamProvider } from 'headwaters';
import { fromEvent, map, merge, startWith } from 'rxjs';

const connection = streamProvider(
  () =>
    merge(fromEvent(window, 'online'), fromEvent(window, 'offline')).pipe(
      startWith(undefined),
      map(() => navigator.onLine),
    ),
  { name: 'connection' },
);

export const isOffline = connection.select(({ value }) => value === false);

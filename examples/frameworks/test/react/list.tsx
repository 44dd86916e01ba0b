import type { AsyncProvider } from 'headwaters';
import { ProviderScope, useWatch } from 'headwaters/react';
import { memo } from 'react';
import type { CellProps, Screen } from '../driver.js';

const Cell = memo(({ view, argument, keepPrevious }: CellProps & { keepPrevious?: boolean }) => {
  const listenable = view.watch(() => argument);
  const value = keepPrevious
    ? useWatch(listenable as AsyncProvider<unknown>, { keepPrevious })
    : useWatch(listenable);
  return <li>{view.show(value, argument)}</li>;
});

export function List({ container, cells, keepPrevious }: Screen) {
  return (
    <ProviderScope container={container}>
      {cells.map((cell, index) => (
        <Cell key={index} {...cell} keepPrevious={keepPrevious} />
      ))}
    </ProviderScope>
  );
}

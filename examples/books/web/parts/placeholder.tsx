import type { ReactNode } from 'react';

interface PlaceholderProps {
  shape: 'cards' | 'rows' | 'lines';
  count: number;
}

/** Grey shapes of what is loading, so that the page does not jump when it comes. */
export function Placeholder({ shape, count }: PlaceholderProps): ReactNode {
  return (
    <div className={`placeholder ${shape}`} role="status" aria-label="Loading">
      {Array.from({ length: count }, (_, index) => (
        <div key={index} />
      ))}
    </div>
  );
}

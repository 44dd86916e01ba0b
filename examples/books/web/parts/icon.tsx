import type { ReactNode } from 'react';

const PATHS = {
  add: 'M12 5v14M5 12h14',
  alert: 'M12 3 2 20h20zM12 10v4M12 17v.1',
  back: 'm15 5-7 7 7 7',
  browse: 'M4 4h6v7H4zM14 4h6v7h-6zM4 15h6v5H4zM14 15h6v5h-6z',
  close: 'm6 6 12 12M18 6 6 18',
  columns: 'M3 5h18v14H3zM9 5v14M15 5v14',
  delete: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5',
  edit: 'm4 20 1-5L16 4l4 4L9 19zM13.5 6.5l4 4',
  forward: 'm9 5 7 7-7 7',
  heart: 'M12 20C6 16 3 12.5 3 9a4.8 4.8 0 0 1 9-2.2A4.8 4.8 0 0 1 21 9c0 3.5-3 7-9 11z',
  library: 'M4 4v16M8 7v13M12 4v16M16 6l4 14',
  refresh: 'M20 12a8 8 0 1 1-2.7-6L20 8.5M20 4v4.5h-4.5',
  search: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 20 20',
  signOut: 'M10 4H5v16h5M10 12h10M16 8l4 4-4 4',
  sliders: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 4v6M9 14v6',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}

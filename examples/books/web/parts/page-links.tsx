import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import { Icon } from './icon.js';

export function PageLinks({ current, last }: { current: number; last: number }): ReactNode {
  const nearby = new Set([1, current - 1, current, current + 1, last]);
  const pages = [...nearby].filter((page) => page >= 1 && page <= last);
  return (
    <nav className="page-links" aria-label="Pages">
      {current > 1 && (
        <Link to={`?page=${current - 1}`} aria-label="Previous page">
          <Icon name="back" />
        </Link>
      )}
      {pages.map((page) => (
        <Fragment key={page}>
          {page > 1 && !nearby.has(page - 1) && <span aria-hidden>…</span>}
          <Link to={`?page=${page}`} aria-label={`Page ${page}`} aria-current={page === current && 'page'}>
            {page}
          </Link>
        </Fragment>
      ))}
      {current < last && (
        <Link to={`?page=${current + 1}`} aria-label="Next page">
          <Icon name="forward" />
        </Link>
      )}
    </nav>
  );
}

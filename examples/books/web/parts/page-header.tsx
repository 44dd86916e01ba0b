import type { ReactNode } from 'react';

export function PageTitle({ text }: { text: string }): ReactNode {
  return <title>{`${text} · Flyleaf`}</title>;
}

export function PageHeader({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <header className="page-header">
      <PageTitle text={title} />
      <h1>{title}</h1>
      <p>{children}</p>
    </header>
  );
}

import type { ReactNode } from 'react';
import { readerOfRequest } from '../data/session';
import { Header } from '../parts/header';
import { Providers } from '../parts/providers';
import './style.css';

export const metadata = { title: 'Books', icons: 'data:,' };

/** The cookie is not awaited here, so that the layout is part of the static shell. */
export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <Providers name={readerOfRequest()}>
          <Header />
          <main>{children}</main>
        </Providers>
      </body>
    </html>
  );
}

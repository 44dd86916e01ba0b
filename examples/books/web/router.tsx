import { createBrowserRouter, Navigate } from 'react-router';
import { BookPage } from './pages/book.js';
import { FavouritesPage } from './pages/favourites.js';
import { HomePage } from './pages/home.js';
import { LibraryPage } from './pages/library.js';
import { CrashPage, NotFoundPage } from './pages/problems.js';
import { SearchPage } from './pages/search.js';
import { SideBySidePage } from './pages/side-by-side.js';
import { Shell } from './shell/shell.js';

export const router = createBrowserRouter([
  {
    Component: Shell,
    ErrorBoundary: CrashPage,
    children: [
      { index: true, Component: HomePage },
      { path: 'search', Component: SearchPage },
      { path: 'libraries', element: <Navigate to="1" replace /> },
      { path: 'libraries/:libraryId', Component: LibraryPage },
      { path: 'favourites', Component: FavouritesPage },
      { path: 'side-by-side', Component: SideBySidePage },
      { path: 'books/:bookId', Component: BookPage },
      { path: '*', Component: NotFoundPage },
    ],
  },
]);

/** The books backend, which `npm start` runs in the repository's root. */
export const BACKEND = process.env.BOOKS_BACKEND ?? 'http://localhost:5173';

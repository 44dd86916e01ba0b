// @vitest-environment happy-dom
import { cleanup, fireEvent, render, screen, waitFor } from '@testing-library/react';
import { HttpResponse, http } from 'msw';
import { setupServer } from 'msw/node';
import { afterAll, expect, test, vi } from 'vitest';
import { snippetsOf } from './markdown.js';
import { runSnippet } from './run-snippet.js';

const emma = { id: 1, title: 'Emma', likes: 10 };
const server = setupServer(
  http.get('*/api/books', () => HttpResponse.json([emma])),
  http.get('*/api/books/1', () => HttpResponse.json({ ...emma, summary: 'A matchmaker.' })),
  http.post('*/api/books/1/likes', () => HttpResponse.json({ ...emma, likes: 15 }), { once: true }),
  http.post('*/api/books/1/likes', () => new HttpResponse(null, { status: 403 })),
);
server.listen({ onUnhandledRequest: 'error' });
afterAll(() => {
  cleanup();
  server.close();
});

const patiently = { timeout: 20_000 };
const likes = () => screen.getAllByText(/♥/).map(({ textContent }) => textContent);

test("in the README's app, a like shows in the list and the detail, and a refused one is taken back", async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const { app } = await runSnippet(snippetsOf('README.md').find(({ language }) => language === 'tsx')!);
  render(app);
  fireEvent.click(await screen.findByText('Emma', {}, patiently));
  await screen.findByText(/A matchmaker/, {}, patiently);

  fireEvent.click(screen.getAllByText(/♥/)[0]!);
  expect(likes()).toEqual(['♥ 11', '♥ 11']);
  await waitFor(() => expect(likes()).toEqual(['♥ 15', '♥ 15']), patiently);

  fireEvent.click(screen.getAllByText(/♥/)[1]!);
  expect(likes()).toEqual(['♥ 16', '♥ 16']);
  await waitFor(() => expect(likes()).toEqual(['♥ 15', '♥ 15']), patiently);
  expect(logged).toHaveBeenCalledWith(expect.objectContaining({ status: 403 }));
});

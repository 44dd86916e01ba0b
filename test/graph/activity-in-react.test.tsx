// @vitest-environment happy-dom
import { act, cleanup, fireEvent, render, screen } from '@testing-library/react';
import { activity, asyncProvider, createContainer, family, settled } from 'headwaters';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import { StrictMode, Suspense, useState } from 'react';
import { afterEach, expect, it, vi } from 'vitest';
import { deferred } from '../support/deferred.js';

afterEach(() => {
  cleanup();
  vi.restoreAllMocks();
});

it.each([useWatch, useSuspenseWatch])(
  'a progress bar follows a load that a render starts (%#)',
  async (use) => {
    const warn = vi.spyOn(console, 'error');
    const answer = deferred<string>();
    const page = family((_: number) => asyncProvider(() => answer.promise));
    const Bar = () => <p role="status">{useWatch(activity).loads}</p>;
    const Page = () => (use(page(1)), null);
    function Router() {
      const [isOpen, setOpen] = useState(false);
      return isOpen ? <Page /> : <button onClick={() => setOpen(true)} />;
    }
    const container = createContainer();
    render(
      <StrictMode>
        <ProviderScope container={container}>
          <Bar />
          <Suspense>
            <Router />
          </Suspense>
        </ProviderScope>
      </StrictMode>,
    );
    await act(async () => void fireEvent.click(screen.getByRole('button')));
    expect(screen.getByRole('status').textContent).toBe('1');
    answer.resolve('Loaded');
    await act(() => settled(container));
    expect(screen.getByRole('status').textContent).toBe('0');
    expect(warn).not.toHaveBeenCalled();
  },
);

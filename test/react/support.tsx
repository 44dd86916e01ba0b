import { act, cleanup, render } from '@testing-library/react';
import { asyncProvider, createContainer, type AsyncOptions, type ContainerOptions } from 'headwaters';
import { ProviderScope } from 'headwaters/react';
import { Component, Fragment, StrictMode, type ReactNode } from 'react';
import { afterEach, beforeEach, expect, onTestFinished, vi } from 'vitest';
import { deferred } from '../support/deferred.js';

export const modes = [
  { mode: 'plainly', Mode: Fragment },
  { mode: 'in StrictMode', Mode: StrictMode },
];

/** Fakes the timers, and fails any test in which React warns. */
export function setUp() {
  beforeEach(() => {
    Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
    vi.spyOn(console, 'error').mockImplementation(() => {});
  });
  afterEach(() => {
    cleanup();
    const warnings = [...vi.mocked(console.error).mock.calls];
    vi.restoreAllMocks();
    vi.useRealTimers();
    expect(warnings).toEqual([]);
  });
}

/** React logs each error that a boundary catches. */
export const forgiveLoggedErrors = () => void vi.mocked(console.error).mockClear();

/** Lets time pass, by default to the end of the tick. */
export const pass = (ms = 1) => act(async () => void (await vi.advanceTimersByTimeAsync(ms)));

/** Does something, and lets React and the promises catch up. */
export const perform = (action: () => unknown) => act(async () => void action());

/** A provider whose requests the test answers. */
export function remote<T = string>(options?: AsyncOptions<T>) {
  const requests: (ReturnType<typeof deferred<T>> & { signal: AbortSignal })[] = [];
  const provider = asyncProvider<T>(({ signal }) => {
    requests.push({ ...deferred<T>(), signal });
    return requests.at(-1)!.promise;
  }, options);
  return {
    provider,
    requests,
    answer: (value: T) => perform(() => requests.at(-1)!.resolve(value)),
    refuse: (error: unknown) => perform(() => requests.at(-1)!.reject(error)),
  };
}

export async function show(tree: ReactNode) {
  const view = await act(async () => render(tree));
  return {
    element: view.container,
    unmount: view.unmount,
    update: (next: ReactNode) => perform(() => view.rerender(next)),
    /** What can be seen: React hides a tree that it keeps. */
    text() {
      const copy = view.container.cloneNode(true) as HTMLElement;
      copy.querySelectorAll('[style*="none"]').forEach((hidden) => hidden.remove());
      return copy.textContent;
    },
  };
}

export function newContainer(options?: ContainerOptions) {
  const container = createContainer(options);
  onTestFinished(() => perform(() => container.dispose()));
  return container;
}

/** Shows a tree under a container that the test can reach. */
export async function mount(tree: ReactNode, container = newContainer()) {
  const wrap = (children: ReactNode) => <ProviderScope container={container}>{children}</ProviderScope>;
  const view = await show(wrap(tree));
  return { ...view, container, update: (next: ReactNode) => view.update(wrap(next)) };
}

export class Boundary extends Component<{ children: ReactNode; onRetry?: () => void }> {
  override state: { error?: Error & { code?: string } } = {};

  static getDerivedStateFromError(error: unknown) {
    return { error };
  }

  override render() {
    const { error } = this.state;
    const retry = () => {
      this.props.onRetry?.();
      this.setState({ error: undefined });
    };
    return error ? <button onClick={retry}>{error.code ?? error.message}</button> : this.props.children;
  }
}

import { createContainer, type Container } from 'headwaters';
import { mountInspector } from 'headwaters/devtools';
import { afterEach, beforeEach, expect, onTestFinished, vi } from 'vitest';

export function setUp() {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
  afterEach(() => void vi.useRealTimers());
}

/** Lets the panel catch up. */
export const settle = () => vi.advanceTimersByTimeAsync(600);

export function newContainer() {
  const onError = vi.fn();
  const container = createContainer({ onError });
  onTestFinished(() => {
    container.dispose();
    expect(onError).not.toHaveBeenCalled();
  });
  return container;
}

export function inspect(container: Container = newContainer()) {
  const unmount = mountInspector(container);
  const root = document.body.lastElementChild!.shadowRoot!;
  const all = (selector: string) => [...root.querySelectorAll<HTMLElement>(selector)];
  const find = (selector: string, text: string) =>
    all(selector).find((each) => each.textContent.includes(text))!;
  const click = (element: Element) => element.dispatchEvent(new MouseEvent('click', { bubbles: true }));
  return {
    container,
    unmount,
    root,
    all,
    open: (title: string) => click(find('[role=tab]', title)),
    choose: (text: string) => click(find('[role=option]', text)),
    boxes: () => all('.box').map((box) => box.getAttribute('aria-label')),
    rows: () => all('tbody tr').map((row) => [...row.children].map((cell) => cell.textContent.trim())),
    facts: () =>
      Object.fromEntries(all('dt').map((term) => [term.textContent, term.nextSibling!.textContent])),
    press: (key: string) =>
      root.activeElement!.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true })),
    filter(text: string) {
      const input = root.querySelector('input')!;
      input.value = text;
      input.dispatchEvent(new Event('input'));
    },
  };
}

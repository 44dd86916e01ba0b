import { html, indexAfter } from './dom.js';
import type { View } from './view.js';

interface Tab {
  readonly view: View;
  readonly button: HTMLButtonElement;
  filter: string;
  chosen: string | undefined;
}

/** The frame around the views: their tabs, the filter, and the keys that work them. */
export class Panel {
  readonly element: HTMLElement;
  readonly #tabs: Tab[];
  readonly #tabList: HTMLElement = html('div', { role: 'tablist' });
  readonly #body: HTMLElement = html('div', { id: 'body', role: 'tabpanel', tabindex: 0 });
  readonly #filter: HTMLInputElement = html('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter',
  });
  readonly #toggle: HTMLButtonElement = html('button', { class: 'toggle', 'aria-controls': 'body' });
  #tab: Tab;
  /** The model that is on screen, as text. */
  #drawn: string | undefined;
  #isPressed = false;

  constructor(views: readonly View[]) {
    this.#tabs = views.map((view) => {
      const button = html('button', { role: 'tab', 'aria-controls': 'body' }, view.title);
      return { view, button, filter: '', chosen: undefined };
    });
    this.#tab = this.#tabs[0]!;
    const header = html(
      'header',
      {},
      html('h1', {}, 'headwaters'),
      this.#tabList,
      this.#filter,
      this.#toggle,
    );
    this.element = html('section', { 'aria-label': 'headwaters inspector' }, header, this.#body);
    this.#listen();
    this.#open(this.#tab);
  }

  /** Draws the view again if it has changed, and keeps the focus and the scroll positions. */
  refresh(): void {
    this.#offerTabs();
    // Replacing an element under a pressed pointer would swallow the click.
    if (this.#body.hidden || this.#isPressed) return;
    const { view, filter, chosen } = this.#tab;
    const model = view.read({ filter: filter.trim().toLowerCase(), chosen });
    const text = JSON.stringify(model);
    if (text === this.#drawn) return;
    this.#drawn = text;
    const { activeElement } = this.#body.getRootNode() as ShadowRoot;
    const focused = this.#all('[tabindex]').find((each) => each === activeElement)?.dataset;
    const offsets = this.#all('[data-scroll]').map(({ scrollLeft, scrollTop }) => ({
      scrollLeft,
      scrollTop,
    }));
    this.#body.replaceChildren(...view.draw(model).filter((child): child is Node => !!child));
    this.#all('[data-scroll]').forEach((scroller, index) => Object.assign(scroller, offsets[index]));
    if (!focused) return;
    const isSame = ({ dataset }: HTMLElement): boolean => dataset.key === focused.key;
    (this.#all('[tabindex]').find(isSame) ?? this.#body).focus({ preventScroll: true });
  }

  /** The open tab stays, whatever its view says. Only a tab that comes or goes is touched, as one may have the focus. */
  #offerTabs(): void {
    let previous: HTMLElement | undefined;
    for (const tab of this.#tabs) {
      const { view, button } = tab;
      if (tab !== this.#tab && view.isOffered?.() === false) button.remove();
      else {
        if (!button.parentNode) this.#tabList.insertBefore(button, previous?.nextSibling ?? null);
        previous = button;
      }
    }
  }

  #all(selector: string): HTMLElement[] {
    return [...this.#body.querySelectorAll<HTMLElement>(selector)];
  }

  #listen(): void {
    const body = this.#body;
    for (const tab of this.#tabs) tab.button.addEventListener('click', () => this.#open(tab));
    this.#tabList.addEventListener('keydown', (event) => {
      const tabs = this.#tabs.filter(({ button }) => button.parentNode);
      const next = tabs[indexAfter(event.key, tabs.indexOf(this.#tab), tabs.length) ?? -1];
      if (!next) return;
      event.preventDefault();
      this.#open(next);
      next.button.focus();
    });
    this.#toggle.addEventListener('click', () => this.#setExpanded(!!body.hidden));
    this.#filter.addEventListener('input', () => {
      this.#tab.filter = this.#filter.value;
      this.#setExpanded(true);
    });
    body.addEventListener('pointerdown', () => (this.#isPressed = true));
    for (const type of ['pointerup', 'pointercancel', 'pointerleave', 'keydown']) {
      body.addEventListener(type, () => (this.#isPressed = false));
    }
    body.addEventListener('click', ({ target }) => this.#choose((target as Element).closest('[data-key]')));
    body.addEventListener('keydown', (event) => {
      const options = this.#all('[data-key]');
      const index = options.indexOf(event.target as HTMLElement);
      const isPress = event.key === 'Enter' || event.key === ' ';
      const next = index < 0 ? undefined : isPress ? index : indexAfter(event.key, index, options.length);
      if (next === undefined) return;
      event.preventDefault();
      this.#choose(options[next]!);
    });
  }

  #choose(option: HTMLElement | null): void {
    if (!option) return;
    option.focus();
    this.#tab.chosen = option.dataset.key;
    this.refresh();
  }

  #open(tab: Tab): void {
    this.#tab = tab;
    for (const { button } of this.#tabs) {
      button.setAttribute('aria-selected', String(button === tab.button));
      button.tabIndex = button === tab.button ? 0 : -1;
    }
    this.#body.setAttribute('aria-label', tab.view.title);
    this.#body.scrollTop = 0;
    this.#filter.value = tab.filter;
    this.#drawn = undefined;
    this.#setExpanded(true);
  }

  #setExpanded(isExpanded: boolean): void {
    this.#body.hidden = !isExpanded;
    this.#toggle.textContent = isExpanded ? 'Hide' : 'Show';
    this.#toggle.setAttribute('aria-expanded', String(isExpanded));
    this.refresh();
  }
}

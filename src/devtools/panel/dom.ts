// Strings become text nodes and nothing is ever parsed, so an app's data cannot turn into markup.
type Attributes = Record<string, string | number | boolean | undefined>;
export type Child = Node | string | false | undefined;

function fill<E extends Element>(made: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, String(value));
  }
  made.append(...children.filter((child): child is Node | string => !!child));
  return made;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function note(text: string): HTMLElement {
  return html('p', { class: 'note' }, text);
}

export function badge(text: string, tone: string = text): HTMLElement {
  return html('span', { class: 'badge', 'data-tone': tone }, text);
}

/** Each cell carries its heading, which shows in its place on a narrow screen. */
export function table(headings: readonly string[], rows: readonly Child[][]): HTMLElement {
  const cell = (child: Child, index: number): HTMLElement =>
    html('td', { 'data-heading': headings[index] }, child);
  return html(
    'table',
    {},
    html('thead', {}, html('tr', {}, ...headings.map((heading) => html('th', { scope: 'col' }, heading)))),
    html('tbody', {}, ...rows.map((row) => html('tr', {}, ...row.map(cell)))),
  );
}

/** Where an arrow key, Home or End leads among `count` items, if the key is one of those. */
export function indexAfter(key: string, index: number, count: number): number | undefined {
  if (key === 'ArrowRight' || key === 'ArrowDown') return (index + 1) % count;
  if (key === 'ArrowLeft' || key === 'ArrowUp') return (index + count - 1) % count;
  return key === 'Home' ? 0 : key === 'End' ? count - 1 : undefined;
}

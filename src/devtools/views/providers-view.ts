import { Node, type Scope } from '../../graph/index.js';
import type { Table } from '../../groups/extension/records.js';
import { BoundProvider, providersOf } from '../../groups/extension/store.js';
import { html, note, type Child } from '../panel/dom.js';
import { drawGraph, type Box } from './graph-drawing.js';
import { nameOf, scopesAround, statusOf, valueOf } from '../reading/survey.js';
import { counted, listed, shorten } from '../reading/text.js';
import { matches, type Query, type View } from '../panel/view.js';

const MAX_BOXES = 80;

type Subject = Node | Table;

interface Model {
  readonly boxes: Box[];
  readonly hiddenCount: number;
  readonly chosen: { key: string; label: string; facts: [string, string][] } | undefined;
}

const labelOf = (subject: Subject): string => (subject instanceof Node ? subject.label : nameOf(subject));

/** What a provider watches, and the groups that it is bound to. */
function sourcesOf(subject: Subject): Subject[] {
  if (!(subject instanceof Node)) return [];
  const { dependencies, attachment } = subject;
  const tables = attachment instanceof BoundProvider ? attachment.tables : [];
  return [...new Set(dependencies.live.map(({ source }) => source)), ...tables];
}

function summaryOf(subject: Subject): string {
  if (!(subject instanceof Node)) return `group · ${counted(providersOf(subject).size, 'provider')}`;
  const listeners = counted(subject.listeners.size, 'listener');
  return `${statusOf(subject)} · ${subject.usage.mode === 'paused' ? 'paused' : listeners}`;
}

function factsOf(subject: Subject): [string, string][] {
  const names = (subjects: Iterable<Subject>): string => listed([...new Set(subjects)].map(labelOf), 12);
  if (!(subject instanceof Node))
    return [['Bound providers', names([...providersOf(subject)].map(({ node }) => node))]];
  const { keepAlive, scope, blueprint, definition } = subject;
  const sources = sourcesOf(subject);
  return [
    ['Status', summaryOf(subject)],
    ['Watches', names(sources.filter((source) => source instanceof Node))],
    ['Watched by', names([...(subject.dependents ?? [])].map(({ dependent }) => dependent))],
    ['Groups', names(sources.filter((source) => !(source instanceof Node)))],
    ['Kept when unused', keepAlive === true ? 'for ever' : keepAlive ? `${keepAlive / 1000} s` : 'no'],
    [
      'Container',
      `${scope.parent ? 'child' : 'root'}${blueprint === definition.blueprint ? '' : ', overridden'}`,
    ],
    ['Value', valueOf(subject, 1500)],
  ];
}

/** The graph of providers, and the details of the chosen one. */
export class ProvidersView implements View<Model> {
  readonly title: string = 'Providers';
  readonly #keys = new WeakMap<Subject, string>();
  #keyCount = 0;

  constructor(readonly scope: Scope) {}

  read(query: Query): Model {
    const nodes = scopesAround(this.scope).flatMap((scope) => scope.nodes.values());
    const found = nodes.filter((node) => matches(query, node.label, statusOf(node)));
    const shown = new Set<Subject>();
    const add = (subject: Subject): unknown => shown.size < MAX_BOXES && shown.add(subject);
    // What is on screen matters most, so it gets the room first.
    const isListened = (node: Node): number => Number(node.usage.mode === 'listened');
    for (const node of found.sort((a, b) => isListened(b) - isListened(a)).slice(0, MAX_BOXES)) {
      [node, ...sourcesOf(node)].forEach(add);
    }
    const boxes = [...shown].map((subject) => ({
      key: this.#keyOf(subject),
      label: shorten(labelOf(subject), 200),
      tone: subject instanceof Node ? statusOf(subject) : 'group',
      summary: summaryOf(subject),
      sources: sourcesOf(subject)
        .filter((source) => shown.has(source))
        .map((source) => this.#keyOf(source)),
    }));
    const chosen = [...shown].find((subject) => this.#keyOf(subject) === query.chosen);
    return {
      boxes,
      hiddenCount: found.filter((node) => !shown.has(node)).length,
      chosen: chosen && { key: this.#keyOf(chosen), label: labelOf(chosen), facts: factsOf(chosen) },
    };
  }

  draw({ boxes, hiddenCount, chosen }: Model): Child[] {
    if (!boxes.length) return [note('No providers to show.')];
    const facts = chosen?.facts.filter(([, text]) => text) ?? [];
    const graph = html(
      'div',
      { class: 'graph', 'data-scroll': 'graph' },
      hiddenCount > 0 && note(`${counted(hiddenCount, 'more provider')} not drawn. Filter to find one.`),
      drawGraph(boxes, chosen?.key),
    );
    const details = html(
      'aside',
      { 'aria-label': 'Details', 'data-scroll': 'details', tabindex: chosen && 0 },
      chosen
        ? html('h2', {}, chosen.label)
        : note('Choose a provider to see its value. Arrows lead to dependents.'),
      html('dl', {}, ...facts.flatMap(([name, text]) => [html('dt', {}, name), html('dd', {}, text)])),
    );
    return [html('div', { class: 'split' }, graph, details)];
  }

  #keyOf(subject: Subject): string {
    if (!this.#keys.has(subject)) this.#keys.set(subject, String(++this.#keyCount));
    return this.#keys.get(subject)!;
  }
}

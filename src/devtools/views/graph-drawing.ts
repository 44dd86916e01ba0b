import { svg } from '../panel/dom.js';
import { layOut, type Place, type Vertex } from './graph-layout.js';
import { shorten } from '../reading/text.js';

export interface Box extends Vertex {
  readonly label: string;
  /** A provider's status, or 'group'. */
  readonly tone: string;
  readonly summary: string;
}

const WIDTH = 208;
const HEIGHT = 44;
const GAP = 64;
const COLUMN = WIDTH + GAP;
const ROW = HEIGHT + 14;
const MARGIN = 14;

const leftOf = ({ column }: Place): number => MARGIN + column * COLUMN;
const topOf = ({ row }: Place): number => MARGIN + row * ROW;

/** A curve from a source's right side to its dependent's left, with an arrowhead. */
function curve(from: Place, to: Place): string {
  const [startX, startY] = [leftOf(from) + WIDTH, topOf(from) + HEIGHT / 2];
  const [endX, endY] = [leftOf(to) - 1, topOf(to) + HEIGHT / 2];
  const bend = (x: number, fromY: number, toY: number): string =>
    `C${x + GAP / 2} ${fromY} ${x + GAP / 3} ${toY} ${x + GAP - 8} ${toY}`;
  const arrowhead = `H${endX}m-5 -4l5 4l-5 4`;
  if (to.column - from.column < 2) return `M${startX} ${startY}${bend(startX, startY, endY)}${arrowhead}`;
  // It passes other columns between two rows. Behind a box, it would seem to end there.
  const laneY = topOf(from) + (HEIGHT + ROW) / 2;
  const lane = `${bend(startX, startY, laneY)}H${endX - GAP}`;
  return `M${startX} ${startY}${lane}${bend(endX - GAP, laneY, endY)}${arrowhead}`;
}

export function drawGraph(boxes: readonly Box[], chosen: string | undefined): SVGElement {
  const places = layOut(boxes);
  const byKey = new Map(boxes.map((box) => [box.key, box]));
  const edges = boxes.flatMap(({ key, sources }) =>
    sources.map((source) =>
      svg('path', {
        class: key === chosen || source === chosen ? 'edge near' : 'edge',
        'data-kind': byKey.get(source)!.tone === 'group' ? 'binding' : 'watch',
        d: curve(places.get(source)!, places.get(key)!),
      }),
    ),
  );
  // One stop for the Tab key; the arrow keys move within.
  const stop = chosen && places.has(chosen) ? chosen : places.keys().next().value;
  const shapes = Array.from(places, ([key, place]) => {
    const { label, tone, summary } = byKey.get(key)!;
    return svg(
      'g',
      {
        class: 'box',
        role: 'option',
        'aria-selected': key === chosen,
        'aria-label': `${label}: ${summary}`,
        'data-key': key,
        'data-tone': tone,
        tabindex: key === stop ? 0 : -1,
        transform: `translate(${leftOf(place)} ${topOf(place)})`,
      },
      svg('title', {}, label),
      svg('rect', { width: WIDTH, height: HEIGHT, rx: tone === 'group' ? HEIGHT / 2 : 8 }),
      svg('circle', { cx: 16, cy: HEIGHT / 2, r: 4 }),
      svg('text', { class: 'label', x: 29, y: 19 }, shorten(label, 24)),
      svg('text', { class: 'summary', x: 29, y: 34 }, summary),
    );
  });
  const all = [...places.values()];
  const width = Math.max(...all.map(leftOf)) + WIDTH + MARGIN;
  const height = Math.max(...all.map(topOf)) + HEIGHT + MARGIN;
  return svg('svg', { width, height, role: 'listbox', 'aria-label': 'Providers' }, ...edges, ...shapes);
}

export interface Vertex {
  readonly key: string;
  /** The keys of those that it depends on. */
  readonly sources: readonly string[];
}

export interface Place {
  readonly column: number;
  readonly row: number;
}

/** Puts each vertex in a column to the right of its sources, in the order of their rows. */
export function layOut(vertices: readonly Vertex[]): Map<string, Place> {
  const byKey = new Map(vertices.map((vertex) => [vertex.key, vertex]));
  const used = new Set(vertices.flatMap(({ sources }) => sources));
  const columns = new Map<string, number>();

  function columnOf(key: string): number {
    if (!columns.has(key)) {
      // Set first, so that a cycle ends.
      columns.set(key, 0);
      columns.set(key, Math.max(0, ...byKey.get(key)!.sources.map((source) => columnOf(source) + 1)));
    }
    return columns.get(key)!;
  }

  const places = new Map<string, Place>();
  const wantedRow = ({ key, sources }: Vertex): number => {
    // Those with no edges go last, out of the way.
    if (!sources.length) return used.has(key) ? 0 : 1;
    return sources.reduce((sum, source) => sum + (places.get(source)?.row ?? 0), 0) / sources.length;
  };
  const lastColumn = Math.max(0, ...vertices.map(({ key }) => columnOf(key)));
  for (let column = 0; column <= lastColumn; column++) {
    vertices
      .filter(({ key }) => columnOf(key) === column)
      .sort((a, b) => wantedRow(a) - wantedRow(b))
      .forEach(({ key }, row) => places.set(key, { column, row }));
  }
  return places;
}

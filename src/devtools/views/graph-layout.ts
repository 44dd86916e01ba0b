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
  const depths = new Map<string, number>();
  const shifted = new Map<string, number>();

  function depthOf(key: string): number {
    if (!depths.has(key)) {
      // Set first, so that a cycle ends.
      depths.set(key, 0);
      depths.set(key, Math.max(0, ...byKey.get(key)!.sources.map((source) => depthOf(source) + 1)));
    }
    return depths.get(key)!;
  }

  // A vertex with no sources stands just before its first dependent, which keeps its edges short.
  for (const { key, sources } of vertices) {
    if (sources.length || !used.has(key)) continue;
    const dependents = vertices.filter((vertex) => vertex.sources.includes(key));
    shifted.set(key, Math.min(...dependents.map((dependent) => depthOf(dependent.key))) - 1);
  }
  const columnOf = (key: string): number => shifted.get(key) ?? depthOf(key);

  const places = new Map<string, Place>();
  const wantedRow = ({ key, sources }: Vertex): number => {
    // Those with no edges go last, out of the way.
    if (!sources.length) return vertices.length + (used.has(key) ? 0 : 1);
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

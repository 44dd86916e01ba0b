/** Finds results by workload name and size. The graph's workloads have no size. */
export function createLookup(results) {
  const all = (name, size) =>
    results.filter((result) => result.workload.name === name && result.size === size);
  const measured = (name, size) => all(name, size).filter(({ problem }) => !problem);
  return {
    all,
    of: (library, name, size) => measured(name, size).find((result) => result.library.name === library),
    bestPeer: (name, size) =>
      measured(name, size)
        .filter(({ library }) => library.role === 'peer')
        .sort((first, second) => first.value - second.value)[0],
  };
}

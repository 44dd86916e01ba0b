/**
 * Lets one process run at a time. The earliest workload goes first and those on the same one alternate, so
 * that a change in the machine's speed reaches every library in a row of the report.
 */
export function createTurns() {
  const waiting = [];
  let isTaken = false;

  const wait = (rank) => new Promise((start) => waiting.push({ rank, start }));

  function release() {
    const next = waiting.sort((first, second) => first.rank - second.rank).shift();
    isTaken = !!next;
    next?.start();
  }

  return {
    release,
    take(rank) {
      const turn = wait(rank);
      if (!isTaken) release();
      return turn;
    },
    /** Ends the caller's turn, and waits for its next. */
    pass(rank) {
      const turn = wait(rank);
      release();
      return turn;
    },
  };
}

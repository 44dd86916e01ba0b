export interface Random {
  /** From 0 up to, but not including, 1. */
  fraction(): number;
  /** Both ends included. */
  integer(lowest: number, highest: number): number;
  /** `choices` must not be empty. */
  pick<T>(choices: readonly T[]): T;
}

/** Mulberry32: one seed gives the same numbers on every platform. */
export function createRandom(seed: number): Random {
  let state = seed;
  const fraction = (): number => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const integer = (lowest: number, highest: number): number =>
    lowest + Math.floor(fraction() * (highest - lowest + 1));
  return { fraction, integer, pick: (choices) => choices[integer(0, choices.length - 1)]! };
}

/** The smallest step that a time in ms keeps exactly. */
const STEP = 1 / 1024;

let lastTime = 0;
let calls = 0;

/** `Date.now()` with a fraction, so that two events in one millisecond keep their order. */
export function preciseNow(): number {
  const time = Date.now();
  calls = time === lastTime ? calls + 1 : 0;
  lastTime = time;
  return time + calls * STEP;
}

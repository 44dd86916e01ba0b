/**
 * Runs `work` under Chromium's tracing. For each pair of marks that the page has set, gives the CPU time of the
 * main thread's tasks between them, in ms: all together, and the longest. Garbage collection there is included.
 */
export async function traceSaves(browser, page, work) {
  await browser.startTracing(page, {
    categories: ['devtools.timeline', 'disabled-by-default-devtools.timeline'],
  });
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const marks = traceEvents.filter(({ name }) => name === 'TimeStamp').sort((a, b) => a.ts - b.ts);
  const [{ pid, tid }] = marks;
  const tasks = traceEvents.filter(
    (event) => event.name === 'RunTask' && event.pid === pid && event.tid === tid && event.tdur,
  );
  return marks.flatMap((start, index) => {
    if (!start.args.data.message.startsWith('start')) return [];
    const end = marks[index + 1];
    const times = tasks
      .map(({ tts, tdur }) => (Math.min(tts + tdur, end.tts) - Math.max(tts, start.tts)) / 1000)
      .filter((time) => time > 0);
    if (!times.length) throw new Error('The trace has no task with thread times.');
    return { total: times.reduce((sum, time) => sum + time), longest: Math.max(...times) };
  });
}

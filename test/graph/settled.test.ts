import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { asyncProvider, settled, streamProvider } from 'headwaters';
import { NEVER } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { container, elapse, open, outcomeOf, record, remote } from './support.js';

describe('settled', () => {
  it('resolves with no timer when nothing is under way here', async () => {
    record(remote().data, open());
    record(streamProvider(() => NEVER));
    await expect(settled(container)).resolves.toBeUndefined();
  });

  it('waits out retries, and resolves after a failure too', async () => {
    const { data, refuse } = remote({ retry: 1 });
    record(data);
    const quiet = settled(container);
    await refuse();
    await elapse(200);
    expect(await outcomeOf(quiet)).toBe('pending');
    await refuse();
    expect(await outcomeOf(quiet)).toBeUndefined();
  });

  it('waits out a waterfall, through watch, a listener or plain awaits', async () => {
    const steps = [remote(), remote(), remote(), remote()] as const;
    const watching = asyncProvider((ref) =>
      ref.watch(steps[0].data.future).then(() => ref.watch(steps[1].data.future)),
    );
    container.listen(watching, async () => {
      await container.read(steps[2].data.future);
      await container.read(steps[3].data.future);
    });
    const quiet = settled(container);
    for (const { answer } of steps) {
      expect(await outcomeOf(quiet)).toBe('pending');
      await answer('a');
    }
    expect(await outcomeOf(quiet)).toBeUndefined();
  });

  it('waits for a load that is about to start, but not for the next poll', async () => {
    const { data, answer } = remote({ refetchInterval: 1000 });
    record(data);
    await answer('a');
    container.invalidate(data);
    const quiet = settled(container);
    expect(await outcomeOf(quiet)).toBe('pending');
    await answer('b');
    expect(await outcomeOf(quiet)).toBeUndefined();
  });

  it("waits for a child's loads but not a sibling's, and ends with the container", async () => {
    const { data, build } = remote();
    record(data, container.child({ overrides: [data.overrideWith(build)] }));
    const quiet = settled(container);
    expect([await outcomeOf(quiet), await outcomeOf(settled(container.child()))]).toEqual([
      'pending',
      undefined,
    ]);
    container.dispose();
    expect(await outcomeOf(quiet)).toBeUndefined();
  });
});

it('a script lives through the retries that it awaits, and through no others', async () => {
  const script = fileURLToPath(new URL('./awaiting-script.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', script], {
    timeout: 25_000,
  });
  expect(stdout.trim().split('\n')).toEqual([
    'future',
    'watched',
    'selected',
    'preload',
    'settled',
    'refetch',
  ]);
});

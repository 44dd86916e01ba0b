import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import {
  asyncProvider,
  createContainer,
  family,
  provider,
  stateProvider,
  streamProvider,
  type Container,
} from 'headwaters';
import { BehaviorSubject } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { retainedBytes, survivors } from '../support/memory.js';

const MEGABYTE = 2 ** 20;
const count = stateProvider(() => 0);

let container: Container;
let tracked: WeakRef<object>[];

beforeEach(() => {
  container = createContainer();
  tracked = [];
});
afterEach(() => container.dispose());

function track<T extends object>(object: T) {
  tracked.push(new WeakRef(object));
  return object;
}

/** How many tracked objects outlive the tick. */
async function leftOver() {
  await sleep(5);
  expect(tracked).not.toEqual([]);
  return survivors(tracked);
}

describe('a living container frees', () => {
  it('the value, the ref and the listener of a disposed provider', async () => {
    const derived = provider((ref) => track({ count: track(ref).watch(count) }));
    container
      .listen(
        derived,
        track(() => {}),
      )
      .unsubscribe();
    expect(await leftOver()).toBe(0);
  });

  it('the builds and values that a listened provider has left behind', async () => {
    const data = asyncProvider(async (ref) => {
      ref.keepAlive();
      return ref.watch(count) < 20 ? track({ ref: track(ref) }) : null;
    });
    container.listen(data, () => {});
    for (let next = 1; next <= 20; next++) {
      await container.read(data.future);
      container.set(count, next);
    }
    expect(await leftOver()).toBe(0);
  });

  it("the arguments of a family's disposed members", async () => {
    const inner = family((key: object) => provider(() => key));
    const outer = family((key: object) =>
      provider((ref) => ref.watch(inner(key)), { dependencies: [inner(key)] }),
    );
    for (let id = 0; id < 10; id++) container.read(outer(track(id % 2 ? new Map() : { id })));
    expect([await leftOver(), container.exists(outer({ id: 0 }))]).toEqual([0, false]);
  });

  it('the keys of many disposed members', async () => {
    const search = family((query: string) => provider((ref) => query + ref.watch(count)));
    const bytes = await retainedBytes(async () => {
      for (let id = 0; id < 30_000; id++) container.read(search(`${id}`.padEnd(100, '.')));
      await sleep(5);
    });
    expect(bytes).toBeLessThan(MEGABYTE);
    expect(container.exists(search(''))).toBe(false);
  });

  it('a stream provider whose source lives on', async () => {
    const source = new BehaviorSubject(1);
    container.read(streamProvider((ref) => track(ref) && source));
    expect([await leftOver(), source.observed]).toEqual([0, false]);
  });

  it('old values on reset, under a listener', async () => {
    let isSignedIn = true;
    const profile = asyncProvider(async () => (isSignedIn ? track({}) : null));
    container.listen(profile, () => {});
    container.listen(profile.selectAsync(Boolean), () => {});
    await container.read(profile.future);
    isSignedIn = false;
    container.reset();
    expect(await leftOver()).toBe(0);
  });

  it('a disposed child', async () => {
    const double = provider((ref) => ref.watch(count) * 2);
    const use = (child: Container) => {
      child.listen(double, () => {});
      child.dispose();
    };
    use(track(container.child()));
    expect(await leftOver()).toBe(0);
  });

  it('children that were dropped without dispose, as by a server', async () => {
    const user = provider(() => 'nobody');
    const serve = (id: number) =>
      track(container.child({ overrides: [user.overrideWithValue(`${id}`)] })).read(user);
    for (let id = 0; id < 100; id++) serve(id);
    expect(await leftOver()).toBe(0);
  });
});

describe('containers that are dropped without dispose', () => {
  it('give their memory back, ten thousand of them', async () => {
    const page = asyncProvider(async (ref) => Array<number>(100).fill(ref.watch(count)), { staleTime: 1000 });
    const title = provider((ref) => ref.watch(page).value?.length, { keepAlive: 60_000 });
    async function serve(request: number) {
      const own = request % 100 ? createContainer() : track(createContainer());
      if (request % 2) own.listen(title, () => {});
      await own.read(page.future);
      own.read(title);
    }
    const bytes = await retainedBytes(async () => {
      for (let request = 0; request < 10_000; request++) await serve(request);
      expect(await leftOver()).toBe(0);
    });
    expect(bytes).toBeLessThan(3 * MEGABYTE);
  });

  it('let the process exit by itself', async () => {
    const script = fileURLToPath(new URL('./dropped-containers.ts', import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', script], {
      timeout: 25_000,
    });
    expect(stdout.trim()).toBe('served');
  });
});

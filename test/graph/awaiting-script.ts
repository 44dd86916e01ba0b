// Run as a process of its own, in which nothing else is pending.
import { asyncProvider, createContainer, preload, refetch, settled } from '../../src/index.js';

function flaky(value: string) {
  let attempts = 0;
  return asyncProvider(async () => (attempts++ % 2 ? value : Promise.reject(new Error('Again'))), {
    retry: () => 10,
  });
}

const container = createContainer();
// Nobody awaits this one, and it never stops failing.
container.listen(
  asyncProvider(() => Promise.reject(new Error('Down')), { retry: () => 60_000 }),
  () => {},
);
console.log(await container.read(flaky('future').future));
const source = flaky('watched');
console.log(await container.read(asyncProvider((ref) => ref.watch(source.future)).future));
console.log(await container.read(flaky('selected').selectAsync(String)));
console.log(await preload(container, flaky('preload')));

const screen = createContainer();
const shown = screen.listen(flaky('settled'), () => {});
await settled(screen);
console.log(shown.read().value);
await refetch(screen);
console.log('refetch');

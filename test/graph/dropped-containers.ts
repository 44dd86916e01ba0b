// Run in a process of its own, which must exit although every kind of timer is pending.
import { setTimeout as sleep } from 'node:timers/promises';
import { asyncProvider, createContainer } from 'headwaters';

const HOUR = 3_600_000;
const cached = asyncProvider(async () => 1);
const polled = asyncProvider(async () => 1, { refetchInterval: HOUR, staleTime: 0 });
const retried = asyncProvider(() => Promise.reject(new Error('offline')), { retry: () => HOUR });

for (let request = 0; request < 10_000; request++) {
  const container = createContainer();
  container.listen(request % 2 ? polled : retried, () => {});
  await container.read(cached.future);
}
await sleep(5);
console.log('served');

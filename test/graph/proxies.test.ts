import { describe, expect, test } from 'vitest';
import { computed, reactive, readonly, ref } from 'vue';
import {
  AsyncNotifier,
  Notifier,
  asyncProvider,
  createContainer,
  family,
  mutation,
  notifierProvider,
  provider,
  stateProvider,
} from 'headwaters';

class Counter extends Notifier<number> {
  #step = 2;
  build = () => 0;
  add() {
    this.state += this.#step;
  }
}
class Remote extends AsyncNotifier<number> {
  build = () => 1;
}

describe("inside Vue's reactive state", () => {
  const container = createContainer();
  const count = stateProvider(() => 1);
  const remote = asyncProvider(() => 1);
  const counter = notifierProvider(() => new Counter());
  const double = family((n: number) => provider(() => n * 2));

  test.each<[string, unknown]>([
    ['a container', container],
    ['a child container', container.child()],
    ['a provider', count],
    ['a selection', count.select(String)],
    ['a future', remote.future],
    ['a family', double],
    ["a family's member", double(1)],
    ['a mutation', mutation()],
    ['a notifier', container.read(counter.notifier)],
    ['an async notifier', container.read(notifierProvider(() => new Remote()).notifier)],
    ['a subscription', container.listen(count, () => {})],
    ['a ref', container.read(provider((own) => own))],
  ])('%s stays itself', (_, thing) => {
    expect(reactive({ thing }).thing === thing).toBe(true);
    expect(readonly({ thing }).thing === thing).toBe(true);
    expect(ref(thing).value === thing).toBe(true);
  });

  test('overrides still apply', () => {
    const options = reactive({ overrides: [count.overrideWithValue(5), double(1).overrideWithValue(7)] });
    const own = createContainer(options);
    expect([own.read(count), own.read(double(1))]).toEqual([5, 7]);
  });
});

describe('as the argument of a family', () => {
  const echo = family((argument: unknown) => provider(() => ({ argument })));

  test('a proxied object is its data at the time of the call', () => {
    const container = createContainer();
    const filter = reactive({ text: 'a', tags: ['x'] });
    const member = echo(filter);
    filter.tags.push('y');
    expect(container.read(member).argument).toEqual({ text: 'a', tags: ['x'] });
    expect(container.read(echo({ text: 'a', tags: ['x'] }))).toBe(container.read(member));
  });

  test('a proxied instance is that instance', () => {
    const container = createContainer();
    const tags = new Set(['x']);
    expect(container.read(echo(reactive(tags)))).toBe(container.read(echo(tags)));
  });

  test.each([[ref(1)], [computed(() => 1)], [{ id: ref(1) }], [[ref(1)]]])(
    'a ref is refused with the fix',
    (argument) => {
      expect(() => echo(argument)).toThrow(/not a Vue ref: pass its \.value/);
    },
  );
});

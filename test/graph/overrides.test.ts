import {
  AsyncValue,
  Notifier,
  asyncProvider,
  family,
  provider,
  stateProvider,
  streamProvider,
  type Ref,
} from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import {
  boom,
  coded,
  container,
  elapse,
  notifierOf,
  open,
  outcomeOf,
  record,
  remote,
  reported,
  summary,
  thrownBy,
} from './support.js';

const locale = stateProvider(() => 'en', { name: 'locale' });
const greeting = provider((ref) => `hello ${ref.watch(locale)}`, { dependencies: [locale] });
const inFrench = () => container.child({ overrides: [locale.overrideWithValue('fr')] });

describe('an override', () => {
  it('by value stands in for the build, and a state provider can still be set', () => {
    const target = open({ overrides: [locale.overrideWithValue('fr')] });
    const listener = record(greeting, target);
    target.set(locale, 'de');
    target.reset();
    expect(listener.seen).toEqual(['hello de', 'hello fr']);
  });

  it('by a build may watch', () => {
    const target = open({ overrides: [greeting.overrideWith((ref) => `hi ${ref.watch(locale)}`)] });
    const { seen } = record(greeting, target);
    target.set(locale, 'de');
    expect(seen).toEqual(['hi de']);
  });

  it.each([
    [AsyncValue.data('a'), 'a'],
    [AsyncValue.error<string>(boom), boom],
    [AsyncValue.loading<string>(), 'pending'],
  ])('shows the AsyncValue %j, with no request', async (state, outcome) => {
    const { data, loads } = remote({ staleTime: 0 });
    const target = open({ overrides: [data.overrideWithValue(state)] });
    const listener = record(data, target);
    target.refresh(data);
    await elapse(5000);
    expect([listener.read(), listener.seen, loads]).toEqual([state, [], []]);
    expect(await outcomeOf(target.read(data.future))).toBe(outcome);
  });

  it('of a stream takes a value, an array included, or a promise', async () => {
    const jobs = streamProvider<string[]>(() => []);
    for (const build of [() => ['a', 'b'], async () => ['a', 'b']]) {
      expect(await open({ overrides: [jobs.overrideWith(build)] }).read(jobs.future)).toEqual(['a', 'b']);
    }
  });

  it('of a notifier replaces its class, its build or its value', () => {
    const counter = notifierOf(() => 1);
    class Fake extends Notifier<number> {
      build = () => 2;
    }
    const overrides = [
      counter.overrideWithNotifier(() => new Fake()),
      counter.overrideWith(() => 3),
      counter.overrideWithValue(4),
    ];
    const notifiers = overrides.map((override) => open({ overrides: [override] }).read(counter.notifier));
    expect(notifiers.map((notifier) => notifier.update((count) => count * 10))).toEqual([20, 30, 40]);
  });

  it('covers a family or one member, and the nearest wins', () => {
    const label = family((id: number) => provider(() => `real ${id}`));
    const every = (text: string) => label.overrideWith((id) => provider(() => `${text} ${id}`));
    const root = open({ overrides: [label(1).overrideWithValue('one'), every('fake')] });
    const targets = [
      root,
      root.child({ overrides: [every('near')] }),
      root.child({ overrides: [label(2).overrideWithValue('two')] }),
    ];
    const labels = targets.map((target) => [1, 2].map((id) => target.read(label(id))).join());
    expect(labels).toEqual(['one,fake 2', 'near 1,near 2', 'one,two']);
  });
});

describe('a child container', () => {
  it('shares what it does not override', () => {
    const count = stateProvider(() => 1);
    const { seen } = record(count);
    inFrench().set(count, 2);
    expect(seen).toEqual([2]);
  });

  it('has its own state of what depends on an override, however far', () => {
    const banner = provider((ref) => [ref.watch(greeting)], { dependencies: [greeting] });
    const child = inFrench();
    const grandchild = child.child();
    const listeners = [container, child, inFrench()].map((target) => record(banner, target));
    grandchild.set(locale, 'de');
    expect(listeners.flatMap((listener) => listener.read())).toEqual(['hello en', 'hello de', 'hello fr']);
    expect(grandchild.read(banner)).toBe(child.read(banner));
  });

  it("builds its own state with the parent's override", () => {
    const root = open({ overrides: [greeting.overrideWith((ref) => `hi ${ref.watch(locale)}`)] });
    expect(root.child({ overrides: [locale.overrideWithValue('fr')] }).read(greeting)).toBe('hi fr');
  });

  it("invalidates and finds its own state, not the parent's", () => {
    const child = inFrench();
    container.set(locale, 'de');
    expect(child.exists(locale)).toBe(false);
    child.set(locale, 'it');
    expect([child.refresh(locale), container.read(locale)]).toEqual(['fr', 'de']);
  });

  it("reports to its own onError, or else to the parent's", () => {
    const onError = vi.fn();
    for (const child of [container.child({ onError }), container.child()]) {
      child.listen(locale, () => {
        throw boom;
      });
    }
    container.set(locale, 'de');
    expect([onError.mock.calls, reported.splice(0)]).toEqual([[[boom]], [boom]]);
  });

  it('follows a family among the dependencies, whichever member was made first', () => {
    const setting = family((key: string) => provider(() => `${key} off`));
    const label = family((key: string) =>
      provider((ref) => ref.watch(setting(key)), { dependencies: [setting(key)] }),
    );
    const panel = provider((ref) => ref.watch(label('sound')), { dependencies: [label] });
    container.read(label('light'));
    const child = container.child({ overrides: [setting('sound').overrideWithValue('sound on')] });
    expect(child.read(panel)).toBe('sound on');
  });

  it('shares a provider that depends on a family, once a member shows that it is not affected', () => {
    const price = family((id: number) => provider(() => id));
    price(1);
    const basket = stateProvider((ref) => [ref.watch(price(1))], { dependencies: [price] });
    inFrench().set(basket, [5]);
    expect(container.read(basket)).toEqual([5]);
  });
});

describe('an undeclared dependency', () => {
  const missing = coded('missing-dependency', /locale/);
  const careless = provider((ref) => ref.watch(locale), { name: 'careless' });

  it('throws to every way of reading through the child, and spares the parent', () => {
    const child = inFrench();
    const indirect = provider((ref) => ref.watch(careless));
    const scoped = provider((ref) => ref.watch(careless), { dependencies: [locale] });
    for (const each of [careless, indirect, scoped]) {
      expect(thrownBy(() => child.read(each))).toEqual(missing);
      expect(thrownBy(() => child.child().read(each))).toEqual(missing);
      expect(container.read(each)).toBe('en');
    }
    expect(thrownBy(() => record(careless, child))).toEqual(missing);
  });

  it('is reported to a listener when a later build takes it on', () => {
    const isOn = stateProvider(() => false);
    const { seen } = record(
      provider((ref) => ref.watch(isOn) && ref.watch(locale)),
      inFrench(),
    );
    container.set(isOn, true);
    expect([seen, reported.splice(0)]).toEqual([[], [missing]]);
  });

  describe('watched after an await', () => {
    const late = asyncProvider((ref) => Promise.resolve().then(() => ref.watch(locale)));

    it('rejects the future that the child read', async () => {
      expect(await outcomeOf(inFrench().read(late.future))).toEqual(missing);
    });

    it("rejects the future that the child's subscription gave", async () => {
      const subscription = record(late.future, inFrench(), { onError: () => {} });
      expect(await outcomeOf(subscription.read())).toEqual(missing);
    });

    it("fails the child's own provider that awaits it", async () => {
      const own = asyncProvider((ref: Ref) => ref.watch(late.future), { dependencies: [locale] });
      const listeners = [record(own, inFrench()), record(own)] as const;
      await elapse();
      expect([listeners[0].read().error, summary(listeners[1].read())]).toEqual([missing, 'data en']);
    });
  });
});

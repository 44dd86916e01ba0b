import { provider, stateProvider, type ObserverEvent } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { boom, elapse, open, record, remote, reported } from './support.js';

const count = stateProvider(() => 1, { name: 'count', keepAlive: false });

function observed() {
  const events: ObserverEvent[] = [];
  const target = open({ observers: [(event) => events.push(event)] });
  const typesOf = (name: string) => events.filter((event) => event.name === name).map(({ type }) => type);
  return { target, events, typesOf };
}

describe('an observer', () => {
  it('hears a provider come, change and go', async () => {
    const { target, events } = observed();
    target.set(count, 2);
    target.set(count, 2);
    await elapse();
    expect(events).toEqual([
      { type: 'add', name: 'count', value: 1 },
      { type: 'update', name: 'count', value: 2, previous: 1 },
      { type: 'dispose', name: 'count' },
    ]);
  });

  it('hears a build or a load fail, and not an aborted one', async () => {
    const { target, events } = observed();
    const { data, loads, refuse } = remote({ name: 'load', retry: false });
    const build = () => {
      throw boom;
    };
    record(provider(build, { name: 'build' }), target);
    record(data, target);
    target.refresh(data);
    loads[0]!.reject(new Error('aborted'));
    await refuse();
    const failures = ['build', 'load'].map((name) => ({ type: 'fail', name, error: boom }));
    expect(events.filter(({ type }) => type === 'fail')).toEqual(failures);
  });

  it("hears a child's providers, while the child's own does not hear the parent's", () => {
    const { target, typesOf } = observed();
    const heard: string[] = [];
    const child = target.child({
      overrides: [count.overrideWithValue(5)],
      observers: [({ name }) => heard.push(name)],
    });
    child.read(count);
    target.read(provider(() => 1, { name: 'other' }));
    expect([typesOf('count'), heard]).toEqual([['add'], ['count']]);
  });

  it('hears one disposal for each addition across a reset', async () => {
    const { target, typesOf } = observed();
    const isOn = stateProvider(() => false, { name: 'isOn' });
    target.set(isOn, true);
    record(
      provider((ref) => ref.watch(isOn) && ref.watch(count)),
      target,
    );
    target.reset();
    await elapse();
    expect(typesOf('isOn')).toEqual(['add', 'update', 'dispose', 'add']);
    expect(typesOf('count')).toEqual(['add', 'dispose']);
  });

  it('that throws is reported, and disturbs nothing', () => {
    const types: string[] = [];
    const broken = () => {
      throw boom;
    };
    const target = open({ observers: [broken, ({ type }) => types.push(type)] });
    expect([target.read(count), types, reported.splice(0)]).toEqual([1, ['add'], [boom]]);
  });

  it('may read the provider that it hears of', () => {
    const double = provider((ref) => ref.watch(count) * 2, { name: 'double' });
    const values: number[] = [];
    const target = open({
      observers: [
        ({ type, name }) => type === 'update' && name === 'double' && values.push(target.read(double)),
      ],
    });
    record(double, target);
    target.set(count, 2);
    expect(values).toEqual([4]);
  });
});

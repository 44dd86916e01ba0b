import { asyncProvider, provider, streamProvider, type FailureEvent } from 'headwaters';
import { throwError } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { boom, coded, elapse, open, record, remote, reported, thrownBy } from './support.js';

describe('onFailure', () => {
  let failures: FailureEvent[];
  let app: ReturnType<typeof open>;
  beforeEach(() => {
    failures = [];
    app = open({ onFailure: (failure) => failures.push(failure), defaults: { retry: false } });
  });

  it('hears of a load once, after its retries, and whether older data shows', async () => {
    const { data, answer, refuse } = remote({ name: 'user', retry: 1 });
    record(data, app);
    record(data, app);
    await refuse();
    await elapse(200);
    expect(failures).toEqual([]);
    await refuse();
    app.refresh(data);
    await answer('a');
    app.refresh(data);
    const missing = { status: 404 };
    await refuse(missing);
    expect(failures).toEqual([
      { kind: 'load', name: 'user', error: boom, hasValue: false },
      { kind: 'load', name: 'user', error: missing, hasValue: true },
    ]);
  });

  it('does not hear again from those that rethrow, however they came by the error', async () => {
    const { data, refuse } = remote({ name: 'source' });
    const promised = provider((ref) => ref.watch(data.future));
    const watching = asyncProvider((ref) => ref.watch(data.future));
    for (const dependant of [
      watching,
      asyncProvider((ref) => ref.watch(watching.future)),
      asyncProvider((ref) => ref.read(data.future)),
      asyncProvider((ref) => ref.watch(data.selectAsync(String))),
      asyncProvider((ref) => ref.watch(promised)),
    ])
      record(dependant, app);
    await refuse(new Error('Down'));
    record(
      asyncProvider((ref) => ref.watch(data.future)),
      app,
    );
    await elapse();
    expect(failures.map(({ name }) => name)).toEqual(['source']);
  });

  it('hears of two loads that fail with one error object, and of a dependant with its own', async () => {
    const [a, b] = [remote({ name: 'a' }), remote({ name: 'b' })];
    const wrap = () => Promise.reject(new Error('Wrapped'));
    record(
      asyncProvider((ref) => ref.watch(a.data.future).catch(wrap), { name: 'c' }),
      app,
    );
    record(b.data, app);
    await a.refuse();
    await b.refuse();
    expect(failures.map(({ name }) => name)).toEqual(['a', 'c', 'b']);
  });

  it('hears of no abort, and of no load that was superseded or dropped', async () => {
    const { data, loads, refuse } = remote();
    const listener = record(data, app);
    app.refresh(data);
    loads[0]!.reject(boom);
    await refuse(new DOMException('Stopped', 'AbortError'));
    app.refresh(data);
    listener.unsubscribe();
    await elapse();
    await refuse();
    expect(failures).toEqual([]);
  });

  it('hears of a time-out, a stream, a build that throws at once, and a child', async () => {
    const timeOut = new DOMException('Slow', 'TimeoutError');
    const slow = remote({ name: 'slow' });
    record(slow.data, app.child({ overrides: [slow.data.overrideWith(slow.build)] }));
    await slow.refuse(timeOut);
    record(
      streamProvider(() => throwError(() => boom), { name: 'feed', retry: false }),
      app,
    );
    record(
      asyncProvider(() => JSON.parse('{'), { name: 'parsed' }),
      app,
    );
    expect(failures.map(({ name }) => name)).toEqual(['slow', 'feed', 'parsed']);
  });

  it('passes its own error to onError, and must be a function', async () => {
    const { data, refuse } = remote({ retry: false });
    const { read } = record(data, open({ onFailure: () => JSON.parse('{') }));
    await refuse();
    expect([read().error, ...reported.splice(0)]).toEqual([boom, expect.any(SyntaxError)]);
    expect(thrownBy(() => open({ onFailure: 'toast' as never }))).toEqual(
      coded('invalid-argument', /onFailure/),
    );
  });
});

// @vitest-environment happy-dom
import { Notifier, family, notifierProvider, stateProvider } from 'headwaters';
import { Pause, useListen, useSuspenseWatch, useWatch } from 'headwaters/react';
import * as React from 'react';
import { Suspense, type ReactNode } from 'react';
import { describe, expect, test, vi } from 'vitest';
import { modes, mount, pass, perform, remote, setUp } from './support.js';

setUp();

class Draft extends Notifier<string> {
  build = () => 'empty';
}
const draft = notifierProvider(() => new Draft(), { keepAlive: false });
const Text = () => <p>{useWatch(draft)}</p>;

describe.runIf('Activity' in React).each(modes)('under an Activity, $mode', ({ Mode }) => {
  async function tab(children: ReactNode, mode: 'hidden' | 'visible' = 'visible') {
    const tree = (mode: 'hidden' | 'visible', content = children) => (
      <Mode>
        <React.Activity mode={mode}>{content}</React.Activity>
      </Mode>
    );
    const view = await mount(tree(mode));
    return {
      ...view,
      hide: (content?: ReactNode) => view.update(tree('hidden', content)),
      reveal: (content?: ReactNode) => view.update(tree('visible', content)),
    };
  }

  test.each(['visible', 'hidden'] as const)(
    'a notifier that starts %s keeps its state while hidden',
    async (mode) => {
      const { container, text, hide, reveal } = await tab(<Text />, mode);
      await perform(() => container.read(draft.notifier).update(() => 'typed'));
      await hide();
      await pass(3_600_000);
      await reveal();
      expect(text()).toBe('typed');
    },
  );

  test.each(['visible', 'hidden'] as const)(
    'a tree that starts %s lets go when it is removed hidden',
    async (mode) => {
      const { container, hide, update } = await tab(<Text />, mode);
      await hide();
      await update(null);
      await pass();
      expect([container.exists(draft), vi.getTimerCount()]).toEqual([false, 0]);
    },
  );

  test('a provider neither polls nor rebuilds while hidden, and loads once when shown', async () => {
    const { provider, requests, answer } = remote({ refetchInterval: 600_000, keepAlive: false });
    const Show = () => <p>{useWatch(provider).value}</p>;
    const { container, text, hide, reveal } = await tab(<Show />);
    await answer('a');
    await hide();
    await perform(() => container.invalidate(provider));
    await pass(3_600_000);
    expect(requests).toHaveLength(1);
    await reveal();
    expect([text(), requests.length]).toEqual(['a', 2]);
  });

  test('what a hidden tree has suspended on is loaded once, and kept', async () => {
    const { provider, requests, answer } = remote({ keepAlive: false });
    const Show = () => <p>{useSuspenseWatch(provider)}</p>;
    const { text, reveal } = await tab(
      <Suspense>
        <Show />
      </Suspense>,
      'hidden',
    );
    await pass(60_000);
    await answer('a');
    await pass(60_000);
    await reveal();
    expect([text(), requests.length]).toEqual(['a', 1]);
  });

  test('a hidden tree keeps the provider of its latest props, and no other', async () => {
    const note = family((_: number) => stateProvider(() => '', { keepAlive: false }));
    const Note = ({ id }: { id: number }) => useWatch(note(id));
    const { container, hide } = await tab(<Note id={1} />);
    await hide(<Note id={2} />);
    await pass(60_000);
    expect([1, 2].map((id) => container.exists(note(id)))).toEqual([false, true]);
  });

  test('a tree that is shown after a reset renders nothing from before it', async () => {
    const rendered: string[] = [];
    const Show = () => (rendered.push(useWatch(draft)), null);
    const { container, hide, reveal } = await tab(<Show />);
    await perform(() => container.read(draft.notifier).update(() => 'private'));
    await hide();
    await perform(() => container.reset());
    rendered.length = 0;
    await reveal();
    expect(new Set(rendered)).toEqual(new Set(['empty']));
  });

  test('a listener hears nothing while hidden, and then the latest value once', async () => {
    const listener = vi.fn();
    const Ear = () => (useListen(draft, listener), null);
    const { container, hide, reveal } = await tab(<Ear />);
    await hide();
    for (const text of ['a', 'ab']) container.read(draft.notifier).update(() => text);
    await pass(60_000);
    expect(listener).not.toHaveBeenCalled();
    await reveal();
    expect(listener.mock.calls).toEqual([['ab', 'empty']]);
  });

  test('a Pause that opens does not resume a hidden tree', async () => {
    const { provider, requests, answer } = remote({ staleTime: 0 });
    const Show = () => <p>{useWatch(provider).value}</p>;
    const child = <Show />;
    const tree = (when: boolean, mode: 'hidden' | 'visible') => (
      <Mode>
        <Pause when={when}>
          <React.Activity mode={mode}>{child}</React.Activity>
        </Pause>
      </Mode>
    );
    const { update } = await mount(tree(false, 'visible'));
    await answer('a');
    await update(tree(true, 'hidden'));
    await update(tree(false, 'hidden'));
    expect(requests).toHaveLength(1);
    await update(tree(false, 'visible'));
    expect(requests).toHaveLength(2);
  });
});

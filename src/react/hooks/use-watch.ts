import { useContext, useEffect, useMemo, useReducer, useSyncExternalStore } from 'react';
import {
  check,
  selectionOf,
  type AsyncProvider,
  type AsyncValue,
  type Listenable,
} from '../../graph/index.js';
import { keepPrevious } from '../../watching/index.js';
import { useStandIns } from '../html/page-context.js';
import { usePresence } from '../lifecycle/presence.js';
import { GateContext, useScope } from '../scope/context.js';
import { Render } from '../subscriptions/render.js';
import { Watcher } from '../subscriptions/watcher.js';

/** The component renders again when anything that it watches through the result changes. */
export function useRender(user: string): Render {
  const scope = useScope(user);
  const gate = useContext(GateContext);
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  const watcher = useMemo(() => new Watcher(scope, gate, renderAgain), [scope, gate]);
  const render = new Render(watcher, useStandIns());
  useSyncExternalStore(watcher.subscribe, render.getSnapshot, render.getServerSnapshot);
  usePresence(watcher, () => watcher.inserted(render));
  useEffect(() => watcher.commit(render));
  return render;
}

/** The current value. The component renders again when it changes. The argument needs no memoising. */
export function useWatch<T>(listenable: Listenable<T>): T;
/** With `keepPrevious`, while another provider has no value yet, the last one's shows, with `isReloading`. */
export function useWatch<T>(
  provider: AsyncProvider<T>,
  options: { keepPrevious?: boolean | undefined },
): AsyncValue<T>;
export function useWatch(
  listenable: Listenable<unknown>,
  options?: { keepPrevious?: boolean | undefined },
): unknown {
  const render = useRender('useWatch');
  if (!options) return render.watch(listenable);
  const { scope, committed } = render.watcher;
  const provider = selectionOf(listenable);
  const { keepPrevious: keeps } = options;
  check(!keeps || !provider.lens, 'What is watched with keepPrevious', 'an async provider itself');
  // While the option is off, the provider is still noted, for a render that turns it on.
  const last = keeps ? committed?.shown : undefined;
  render.shown = keepPrevious(scope, provider, last, (each) => render.watch(each));
  return render.shown.state;
}

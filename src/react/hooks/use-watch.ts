import { useContext, useEffect, useMemo, useSyncExternalStore } from 'react';
import type { Listenable } from '../../graph/index.js';
import { GateContext, useScope } from '../scope/context.js';
import { Render } from '../subscriptions/render.js';
import { Watcher } from '../subscriptions/watcher.js';

/** The component renders again when anything that it watches through the result changes. */
export function useRender(user: string): Render {
  const scope = useScope(user);
  const gate = useContext(GateContext);
  const watcher = useMemo(() => new Watcher(scope, gate), [scope, gate]);
  const render = new Render(watcher);
  useSyncExternalStore(watcher.subscribe, render.getSnapshot, render.getServerSnapshot);
  useEffect(() => watcher.commit(render));
  return render;
}

/** The current value. The component renders again when it changes. The argument needs no memoising. */
export function useWatch<T>(listenable: Listenable<T>): T {
  return useRender('useWatch').watch(listenable);
}

import type { Listenable } from '../api/types.js';
import type { BuildRef } from '../nodes/build-ref.js';
import { Definition } from '../nodes/definition.js';
import { Node } from '../nodes/node.js';

interface Activity {
  /** How many loads and pages are in flight, or waiting to be retried. */
  readonly loads: number;
  /** The pending runs, oldest first. */
  readonly runs: readonly { readonly name: string | undefined; readonly key: unknown }[];
}

class ActivityNode extends Node {
  /** The runs that the state shows. */
  #runs: readonly object[] = [];

  /** The same value, and the same `runs`, for as long as they hold. */
  look(ref: BuildRef): Activity {
    const { loads, runs, watchers } = this.scope.tasks;
    const watcher = (): void => this.scheduler.batch(() => this.expire());
    watchers.add(watcher);
    ref.onDispose(() => watchers.delete(watcher));

    const last = this.hasValue ? (this.state as Activity) : undefined;
    const tasks = [...runs.keys()];
    const isSame =
      tasks.length === this.#runs.length && tasks.every((task, index) => task === this.#runs[index]);
    this.#runs = tasks;
    if (last && isSame) return last.loads === loads.size ? last : { loads: loads.size, runs: last.runs };
    return { loads: loads.size, runs: tasks.map(({ name, key }) => ({ name, key })) };
  }
}

/** What is under way in the whole tree of containers: how many loads and pages, and each pending run. */
export const activity: Listenable<Activity> = /* @__PURE__ */ new Definition({
  Node: ActivityNode,
  build: (ref) => ((ref as BuildRef).node as ActivityNode).look(ref as BuildRef),
  options: { name: 'activity' },
}) as Listenable<Activity>;

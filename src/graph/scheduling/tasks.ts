export interface RunTask {
  readonly kind: 'run';
  readonly name: string | undefined;
  readonly key: unknown;
}

export type Task = RunTask | { readonly kind: 'load' | 'page' };

/** What is under way in a container and its children, for `activity`, `settled` and `refetch`. */
export class Tasks<Owner> {
  /** Loads and pages, each with the container that it belongs to. */
  readonly loads = new Map<Task, Owner>();
  /** Oldest first. */
  readonly runs = new Map<RunTask, Owner>();
  /** Called when a task starts or ends, which may be in the middle of a batch. */
  readonly watchers = new Set<() => void>();

  /** Returns the function that ends the task, which is safe to call twice. */
  start(task: Task, owner: Owner): () => void {
    const tasks: Map<Task, Owner> = task.kind === 'run' ? this.runs : this.loads;
    tasks.set(task, owner);
    this.#tell();
    return () => tasks.delete(task) && this.#tell();
  }

  #tell(): void {
    // A copy, because a watcher that rebuilds at once adds its successor.
    for (const watcher of [...this.watchers]) watcher();
  }
}

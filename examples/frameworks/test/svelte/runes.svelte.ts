// Runes for the tests, which are plain TypeScript.

export function state<T extends object>(initial: T): T {
  const proxy = $state(initial);
  return proxy;
}

export function derived<T>(compute: () => T): () => T {
  const value = $derived.by(compute);
  return () => value;
}

/** Returns the function that ends the effect. */
export function effect(run: () => void): () => void {
  return $effect.root(() => {
    $effect(() => void run());
  });
}

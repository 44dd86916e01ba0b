// An outbox that has been stopped may still be saving. One that is started on its storage meanwhile, as by an
// effect that runs twice, must neither miss those writes nor take their cells.

const closings = /* @__PURE__ */ new WeakMap<object, Map<string, Promise<void>>>();

export function noteClosing(storage: object, key: string, closing: Promise<void>): void {
  const byKey = closings.get(storage) ?? new Map<string, Promise<void>>();
  closings.set(storage, byKey.set(key, closing));
  void closing.then(() => byKey.get(key) === closing && byKey.delete(key));
}

export function closingOf(storage: object, key: string): Promise<void> | undefined {
  return closings.get(storage)?.get(key);
}

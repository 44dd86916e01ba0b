/** A feature's state for one store or one table. */
export interface Extension {
  /** The container was reset or disposed. */
  clear?(): void;
}

/** Lets a feature keep its state on a record that knows nothing of the feature. */
export class Extensible {
  readonly extensions = new Map<object, Extension>();

  /** Made when first asked for. */
  extension<E extends object>(Kind: new (host: this) => E): E {
    let extension = this.extensions.get(Kind);
    if (!extension) this.extensions.set(Kind, (extension = new Kind(this)));
    return extension as E;
  }
}

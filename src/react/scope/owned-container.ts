import type { ReactNode } from 'react';
import { createContainer, type ContainerOptions, type Observer, type Scope } from '../../graph/index.js';
import { isAlike } from './alike.js';
import { COMMIT_GRACE, Claims } from '../claims/claims.js';
import { hasSameSubjects, isSameOverride, replacementsOf, updateOverrides } from './overrides.js';

export type OwnedProps = ContainerOptions & { children?: ReactNode };

/** A container that a `ProviderScope` made. Until a commit gives it an owner, only a claim keeps it. */
export class Owned {
  readonly scope: Scope;
  owner: object | undefined;
  #props: OwnedProps;

  /** The children of `parent` that renders made and then suspended in, before they could commit. */
  static suspendedIn(parent: Scope): Owned[] {
    const found: Owned[] = [];
    for (const [subject, claim] of Claims.of(parent).bySubject) {
      if (subject instanceof Owned && claim.wasSuspended && subject.scope.parent === parent)
        found.push(subject);
    }
    return found;
  }

  constructor(parent: Scope | undefined, props: OwnedProps) {
    this.#props = props;
    const observer: Observer = (event) => {
      for (const each of this.#props.observers ?? []) this.scope.guard(() => each(event));
    };
    const onError = (error: unknown): void => {
      if (this.#props.onError) this.#props.onError(error);
      else if (parent) parent.report(error);
      else console.error(error);
    };
    const options = { ...props, observers: props.observers ? [observer] : [], onError };
    this.scope = (parent ? parent.child(options) : createContainer(options)) as Scope;
  }

  /** Whether a render with this parent and these props can go on with this container. */
  fits(parent: Scope | undefined, props: OwnedProps): boolean {
    return this.scope.parent === parent && hasSameSubjects(this.scope, replacementsOf(props.overrides));
  }

  /** Whether a render with these props is, as far as anyone can tell, the one that made it. */
  wasMadeBy({ overrides, children }: OwnedProps): boolean {
    return (
      isAlike(children, this.#props.children) &&
      replacementsOf(overrides).every((each) =>
        isSameOverride(each, this.scope.overrides.get(each.owner, each.key)!),
      )
    );
  }

  claim(): void {
    Claims.of(this.scope).renew(this, COMMIT_GRACE, () => () => this.owner ?? this.scope.dispose());
  }

  /** Does nothing if it has an owner already, or its claim has lapsed. */
  giveTo(owner: object): void {
    if (this.owner || this.scope.isDisposed) return;
    this.owner = owner;
    Claims.of(this.scope).bySubject.get(this)?.end();
  }

  update(props: OwnedProps): void {
    this.#props = props;
    updateOverrides(this.scope, replacementsOf(props.overrides));
  }
}

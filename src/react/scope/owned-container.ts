import type { ReactNode } from 'react';
import { createContainer, type ContainerOptions, type Observer, type Scope } from '../../graph/index.js';
import type { Attempt } from '../claims/attempt.js';
import { Claims } from '../claims/claims.js';
import { hasSameTypes, isAlike } from './alike.js';
import { hasSameSubjects, isSameOverride, replacementsOf, updateOverrides } from './overrides.js';

export type OwnedProps = ContainerOptions & { children?: ReactNode };

/** A container that a `ProviderScope` made. Until a commit gives it an owner, only a claim keeps it. */
export class OwnedContainer {
  readonly scope: Scope;
  owner: object | undefined;
  #props: OwnedProps;
  /** The last attempt that used it, and how many promises that had met by then. */
  #attempt: Attempt | undefined;
  #waitsBefore = 0;
  #wasSuspended = false;

  /** The children of `parent` that renders have made and not committed, oldest first. */
  static uncommittedIn(parent: Scope): OwnedContainer[] {
    return Claims.of(parent).subjects.filter(
      (subject): subject is OwnedContainer =>
        subject instanceof OwnedContainer && subject.scope.parent === parent,
    );
  }

  constructor(
    parent: Scope | undefined,
    props: OwnedProps,
    readonly place: string | undefined,
  ) {
    this.#props = props;
    const observer: Observer = (event) => {
      for (const each of this.#props.observers ?? []) this.scope.guard(() => each(event));
    };
    const onError = (error: unknown): void => {
      if (this.#props.onError) this.#props.onError(error);
      else if (parent) parent.report(error);
      else console.error(error);
    };
    const onFailure: OwnedProps['onFailure'] = (failure) => {
      if (this.#props.onFailure) this.#props.onFailure(failure);
      else parent?.reportFailure(failure);
    };
    const options = { ...props, observers: props.observers ? [observer] : [], onError, onFailure };
    this.scope = (parent ? parent.child(options) : createContainer(options)) as Scope;
  }

  /** Whether the render that last used it is over. */
  get isLeftOver(): boolean {
    return this.#attempt?.isOpen === false;
  }

  /** Whether a render has suspended after using it, and so may have been thrown away. */
  get wasSuspended(): boolean {
    return this.#wasSuspended || (this.#attempt?.waitCount ?? 0) > this.#waitsBefore;
  }

  /** Whether a render with this parent and these props can go on with this container. */
  fits(parent: Scope | undefined, props: OwnedProps): boolean {
    const { scope } = this;
    return (
      !scope.isDisposed && scope.parent === parent && hasSameSubjects(scope, replacementsOf(props.overrides))
    );
  }

  /** Whether a render with these props is, as far as anyone can tell, the one that made it. */
  wasMadeBy({ overrides, defaults, children }: OwnedProps): boolean {
    const isHeld = replacementsOf(overrides).every((each) =>
      isSameOverride(each, this.scope.overrides.get(each.owner, each.key)!),
    );
    return isHeld && isAlike([defaults, children], [this.#props.defaults, this.#props.children], true);
  }

  /** The same for a render that hydrates, where the place in the tree says most. */
  wasHydratedBy(props: OwnedProps, place: string): boolean {
    if (place !== this.place) return false;
    return this.wasMadeBy(props) || (this.wasSuspended && hasSameTypes(props.children, this.#props.children));
  }

  claim(): void {
    const claims = Claims.of(this.scope);
    claims.claim(this, () => () => this.owner ?? this.scope.dispose());
    this.#wasSuspended = this.wasSuspended;
    this.#attempt = claims.current;
    this.#waitsBefore = claims.current.waitCount;
  }

  /** Does nothing if it has an owner already, or its claim has ended. */
  giveTo(owner: object): void {
    if (this.owner || this.scope.isDisposed) return;
    this.owner = owner;
    this.#attempt = undefined;
    Claims.of(this.scope).release(this);
  }

  update(props: OwnedProps): void {
    this.#props = props;
    updateOverrides(this.scope, replacementsOf(props.overrides));
  }
}

import type { Child } from './dom.js';

/** What the user has asked to see. */
export interface Query {
  /** In lower case. */
  readonly filter: string;
  /** The `data-key` of the chosen element. */
  readonly chosen: string | undefined;
}

/** One tab of the panel. A model is plain text and numbers, so what is drawn keeps nothing of the app's alive. */
export interface View<Model = unknown> {
  readonly title: string;
  /** Whether it has a tab just now. Default: always. */
  isOffered?(): boolean;
  read(query: Query): Model;
  draw(model: Model): Child[];
}

export function matches({ filter }: Query, ...texts: string[]): boolean {
  return texts.some((text) => text.toLowerCase().includes(filter));
}

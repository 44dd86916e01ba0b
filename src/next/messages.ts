// What the server tells the browser, in a script ahead of each piece of HTML.

/** The snapshot of one provider. */
export interface Chunk {
  readonly name: string;
  readonly text: string;
  /** How many containers lie between the root and the provider's own. */
  readonly depth: number;
}

/** What one look by a component saw: how many of the chunks, and which of those that nested containers own. */
export type View = readonly [count: number, ...nested: number[]];

export interface Message {
  /** A prerendered shell and the rest of its page come from two renders, and each numbers its own chunks. */
  readonly isFirst: boolean;
  readonly chunks: Chunk[];
  /** By the look's place in the page. One that is not listed saw no chunk. */
  readonly views: [place: string, view: View][];
  /** The providers that the server has begun to load, and those that it will not send after all. */
  readonly awaited: string[];
  readonly abandoned: string[];
}

const INBOX = '__headwaters';

/** It has no `<`, so no data can end the script element or open a comment in it. */
export function scriptOf(message: Message): string {
  const json = JSON.stringify(message).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `(self.${INBOX}||(self.${INBOX}=[])).push(${json})`;
}

/** The messages that the page's scripts have left. */
export function inbox(): Message[] {
  return ((self as { [INBOX]?: Message[] })[INBOX] ??= []);
}

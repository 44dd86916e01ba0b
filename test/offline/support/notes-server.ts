// What a server must do for "exactly once", with no transport.
export interface Note {
  id: string;
  text: string;
  likes: number;
  parentId?: string;
}

/** A `tag` tells equal commands apart. */
export type Command = { tag?: string | undefined } & (
  | { type: 'add'; text: string; parentId?: string | undefined }
  | { type: 'edit'; id: string; text: string }
  | { type: 'like'; id: string }
  | { type: 'remove'; id: string }
);

export interface Request {
  user: string;
  key: string;
  command: Command;
}

export interface Reply {
  status: number;
  note?: Note;
  headers?: Record<string, string>;
}

export function describeCommand(command: Command) {
  return Object.values(command).filter(Boolean).join(' ');
}

export class NotesServer {
  /** Each request that has changed something, in order. */
  readonly applied: Request[] = [];
  /** The keys that have come with two bodies. */
  readonly misusedKeys: string[] = [];
  /** The id of the note that each tag has added. */
  readonly createdBy = new Map<string | undefined, string>();
  readonly #notes = new Map<string, Note[]>();
  readonly #replies = new Map<string, { body: string; reply: Reply }>();
  #created = 0;

  /** Every user starts with the notes `a` and `b`. A text of "bad" is refused. */
  notesOf(user: string) {
    const first = ['a', 'b'].map((id) => ({ id, text: id.toUpperCase(), likes: 0 }));
    if (!this.#notes.has(user)) this.#notes.set(user, first);
    return this.#notes.get(user)!;
  }

  isRefused = (command: Command) => 'text' in command && command.text === 'bad';

  handle(request: Request): Reply {
    const body = JSON.stringify(request.command);
    const key = `${request.user} ${request.key}`;
    if (!this.#replies.has(key))
      this.#replies.set(key, { body, reply: structuredClone(this.#apply(request)) });
    const earlier = this.#replies.get(key)!;
    if (earlier.body === body) return structuredClone(earlier.reply);
    this.misusedKeys.push(key);
    return { status: 422 };
  }

  #apply(request: Request): Reply {
    const { command } = request;
    const notes = this.notesOf(request.user);
    const wanted = command.type === 'add' ? command.parentId : command.id;
    let note = notes.find(({ id }) => id === wanted);
    if (this.isRefused(command)) return { status: 422 };
    if (wanted && !note) return { status: 404 };
    this.applied.push(request);
    if (command.type === 'add') {
      note = { id: `n${++this.#created}`, text: command.text, likes: 0, ...(wanted && { parentId: wanted }) };
      notes.push(note);
      this.createdBy.set(command.tag, note.id);
    } else if (command.type === 'edit') note!.text = command.text;
    else if (command.type === 'like') note!.likes++;
    else notes.splice(notes.indexOf(note!), 1);
    return { status: 200, note: note! };
  }
}

import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { authors, type Author, type Book } from '../../data/index.js';
import { OutboxPanel } from '../outbox/outbox-panel.js';
import { libraryPath, positiveNumber } from '../paths.js';
import { add, edit, remove, rename } from '../state/actions.js';
import { openDialog } from '../state/dialog.js';
import { AuthorPicker } from './author-picker.js';
import { BookFields, TextField, readBookFields, readText } from './fields.js';
import { FormDialog } from './form-dialog.js';

export function Dialogs(): ReactNode {
  const dialog = useWatch(openDialog);
  switch (dialog?.kind) {
    case 'add':
      return <AddDialog />;
    case 'edit':
      return <EditDialog book={dialog.book} />;
    case 'delete':
      return <DeleteDialog book={dialog.book} />;
    case 'rename':
      return <RenameDialog author={dialog.author} />;
    case 'outbox':
      return <OutboxPanel />;
  }
}

function AddDialog(): ReactNode {
  const container = useContainer();
  const navigate = useNavigate();
  const libraryId = positiveNumber(useParams().libraryId) ?? 1;
  const submit = (form: FormData): void => {
    // The picker holds every author that it offers.
    const author = authors.get(container, String(form.get('authorId')))!;
    const book = { ...readBookFields(form), author };
    add(container, book);
    void navigate(libraryPath(book.libraryId));
  };
  return (
    <FormDialog title="Add a book" submitLabel="Add" onSubmit={submit}>
      <BookFields book={{ libraryId, summary: '' }}>
        <AuthorPicker />
      </BookFields>
    </FormDialog>
  );
}

function EditDialog({ book }: { book: Book }): ReactNode {
  const container = useContainer();
  const submit = (form: FormData): void => {
    // A field that was left alone is not sent, since somebody else may have changed it meanwhile.
    const fields = Object.entries(readBookFields(form));
    const changed = fields.filter(([name, value]) => value !== book[name as keyof Book]);
    if (changed.length > 0) edit(container, book, Object.fromEntries(changed));
  };
  return (
    <FormDialog title="Edit this book" submitLabel="Save" onSubmit={submit}>
      <BookFields book={book} />
    </FormDialog>
  );
}

function DeleteDialog({ book }: { book: Book }): ReactNode {
  const container = useContainer();
  const navigate = useNavigate();
  const isOnItsPage = useParams().bookId === String(book.id);
  const submit = (): void => {
    // At once, or the page would say for a moment that the book cannot be found.
    if (isOnItsPage) void navigate(libraryPath(book.libraryId), { replace: true, flushSync: true });
    remove(container, book);
  };
  return (
    <FormDialog title="Delete this book?" submitLabel="Delete" isDestructive onSubmit={submit}>
      <p>“{book.title}” will leave the catalogue for everyone. This cannot be undone.</p>
    </FormDialog>
  );
}

function RenameDialog({ author }: { author: Author }): ReactNode {
  const container = useContainer();
  const submit = (form: FormData): void => rename(container, author, readText(form, 'name'));
  return (
    <FormDialog title="Rename this author" submitLabel="Rename" onSubmit={submit}>
      <p>The new name will be on all of their books.</p>
      <TextField label="Name" name="name" value={author.name} />
    </FormDialog>
  );
}

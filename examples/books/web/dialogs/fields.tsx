import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { libraries, type BookChanges, type Id } from '../../data/index.js';

interface TextFieldProps {
  label: string;
  name: string;
  value: string | undefined;
}

/** A title or a name, within the server's limits. */
export function TextField({ label, name, value }: TextFieldProps): ReactNode {
  return (
    <label className="field">
      {label}
      <input
        name={name}
        defaultValue={value}
        required
        maxLength={500}
        pattern=".*\S.*"
        title="Something more than spaces"
        autoComplete="off"
      />
    </label>
  );
}

export function readText(form: FormData, name: string): string {
  return String(form.get(name)).trim();
}

export function Options({ choices }: { choices: readonly { id: Id; name: string }[] }): ReactNode {
  return choices.map(({ id, name }) => (
    <option key={id} value={id}>
      {name}
    </option>
  ));
}

interface BookFieldsProps {
  book: BookChanges & { libraryId: number };
  /** Goes after the title. */
  children?: ReactNode;
}

/** A list's row has no summary, and then neither has the form: an empty one would erase the real one. */
export function BookFields({ book, children }: BookFieldsProps): ReactNode {
  const choices = useWatch(libraries).value ?? [{ id: book.libraryId, name: `Library ${book.libraryId}` }];
  return (
    <>
      <TextField label="Title" name="title" value={book.title} />
      {children}
      <div className="field-pair">
        <label className="field">
          Year
          <input name="year" type="number" min={-9999} max={9999} defaultValue={book.year ?? ''} />
        </label>
        <label className="field">
          Library
          <select name="libraryId" defaultValue={book.libraryId}>
            <Options choices={choices} />
          </select>
        </label>
      </div>
      {book.summary !== undefined && (
        <label className="field">
          Summary
          <textarea name="summary" rows={4} maxLength={5000} defaultValue={book.summary} />
        </label>
      )}
    </>
  );
}

export function readBookFields(form: FormData): BookChanges & { title: string; libraryId: number } {
  const year = readText(form, 'year');
  return {
    title: readText(form, 'title'),
    year: year === '' ? null : Number(year),
    libraryId: Number(form.get('libraryId')),
    ...(form.has('summary') && { summary: readText(form, 'summary') }),
  };
}

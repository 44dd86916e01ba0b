import { useWatch } from 'headwaters/react';
import { useState, type ReactNode } from 'react';
import { authorSearch, authors } from '../../data/index.js';
import { isOffline } from '../state/network.js';
import { Options } from './fields.js';

/** Puts `authorId` in its form. Until an author is found, the form cannot be submitted. */
export function AuthorPicker(): ReactNode {
  const [text, setText] = useState('');
  const query = text.trim();
  const found = useWatch(authorSearch(query));
  // While the server cannot be asked, the authors of the books that have been seen will do.
  const held = useWatch(authors.all).filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()));
  const isCutOff = useWatch(isOffline);
  const choices = found.value?.items ?? (isCutOff || found.status === 'error' ? held : []);
  const reason = { data: 'Nobody by that name', loading: 'Searching…', error: 'The search failed' }[
    found.status
  ];
  return (
    <div className="field-pair">
      <label className="field">
        Find an author
        <input type="search" maxLength={200} value={text} onChange={({ target }) => setText(target.value)} />
      </label>
      <label className="field">
        Author
        <select name="authorId" required>
          {choices.length === 0 && <option value="">{reason}</option>}
          <Options choices={choices} />
        </select>
      </label>
    </div>
  );
}

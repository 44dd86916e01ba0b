import { join } from 'node:path';
import { format } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { createProgram, errorsIn } from '../types/compiler.js';
import { pages, promisedOutput, root, snippetsOf, type Snippet } from './markdown.js';
import { runSnippet } from './run-snippet.js';

const snippets = pages.flatMap(snippetsOf);

describe('compiles', () => {
  const typed = snippets.filter(({ language }) => language === 'ts' || language === 'tsx');
  // Beside its page, so that a relative import means what a link would; padded, so that errors have the page's lines.
  const fileOf = ({ page, line, language }: Snippet) => join(root, `${page}.${line}.${language}`);
  const files = new Map(typed.map((snippet) => [fileOf(snippet), '\n'.repeat(snippet.line) + snippet.code]));
  const program = createProgram([...files.keys()], files);

  test.each(typed)('$page:$line', (snippet) => {
    expect(errorsIn(program, fileOf(snippet))).toEqual([]);
  });
});

describe('prints what its comments say', () => {
  test.each(snippets.filter((snippet) => promisedOutput(snippet).length))('$page:$line', async (snippet) => {
    const printed: string[] = [];
    await runSnippet(snippet, (...parts) => printed.push(format(...parts)));
    await vi.waitFor(() => expect(printed).toEqual(promisedOutput(snippet)));
  });
});

// The page on testing shows a test file. Loading it here makes its tests ours.
import { snippetsOf } from './markdown.js';
import { runSnippet } from './run-snippet.js';

await runSnippet(snippetsOf('docs/testing.md').find(({ heading }) => heading === 'With MSW')!);

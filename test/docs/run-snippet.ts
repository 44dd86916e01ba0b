import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { root, type Snippet } from './markdown.js';

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/** Runs a snippet against src/, as a module beside its page. Gives its exports. */
export async function runSnippet(
  { page, code, language }: Snippet,
  log = console.log,
): Promise<Record<string, any>> {
  const modules = new Map<string, unknown>();
  if (language === 'tsx') modules.set('react/jsx-runtime', await import('react/jsx-runtime'));
  for (const { fileName } of ts.preProcessFile(code).importedFiles) {
    const specifier = fileName.startsWith('.') ? resolve(root, dirname(page), fileName) : fileName;
    modules.set(fileName, await import(/* @vite-ignore */ specifier));
  }
  const compilerOptions = {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    ...(language === 'tsx' && { jsx: ts.JsxEmit.ReactJSX }),
  };
  const { outputText } = ts.transpileModule(code, { compilerOptions });
  const exports = {};
  const run = new AsyncFunction('require', 'exports', 'console', outputText);
  await run((name: string) => modules.get(name), exports, { ...console, log });
  return exports;
}

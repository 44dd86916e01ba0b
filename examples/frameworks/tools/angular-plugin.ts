import { fileURLToPath } from 'node:url';
import {
  createCompilerHost,
  formatDiagnostics,
  performCompilation,
  readConfiguration,
} from '@angular/compiler-cli';
import { normalizePath, type Plugin } from 'vite';

const project = fileURLToPath(new URL('../tsconfig.json', import.meta.url));
const isAngular = (file: string): boolean => /\/angular\/[\w-]+\.component\.ts$/.test(normalizePath(file));

let compiled: Map<string, string> | undefined;

/** Compiles every `angular/*.component.ts` ahead of time, with strict templates. Gives each one's JavaScript. */
export function compileAngular(): Map<string, string> {
  const settings = { noEmit: false, strictTemplates: true, types: ['node'] };
  const { rootNames, options } = readConfiguration(project, settings);
  const outputs = new Map<string, string>();
  const host = createCompilerHost({ options });
  host.writeFile = (file, code) => outputs.set(file.replace(/\.js$/, '.ts'), code);
  const { diagnostics } = performCompilation({ rootNames: rootNames.filter(isAngular), options, host });
  if (diagnostics.length) throw new Error(formatDiagnostics(diagnostics));
  return outputs;
}

/** Stands in for the Angular CLI, so that one Vite serves every framework. */
export function angular(): Plugin {
  return {
    name: 'angular',
    enforce: 'pre',
    load: (id) => (isAngular(id) ? (compiled ??= compileAngular()).get(id) : undefined),
    watchChange: () => void (compiled = undefined),
  };
}

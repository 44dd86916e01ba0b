// @vitest-environment happy-dom
import { transformSync } from '@babel/core';
import { family, stateProvider } from 'headwaters';
import * as bindings from 'headwaters/react';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as React from 'react';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { modes, mount, pass, perform, setUp } from './support.js';

setUp();

const source = `
  import * as React from 'react';
  import { Consumer, useConsumerRef, useWatch } from 'headwaters/react';
  import { score } from 'providers';

  export function Scores({ ids, label, showsFirst }) {
    const ref = useConsumerRef();
    const first = showsFirst ? ref.watch(score(0)) : '-';
    const rest = ids.map((id) => ref.watch(score(id)));
    return <p>{label} {first} {rest.join()}</p>;
  }
  export function Scaled({ by }) {
    return <p>{useWatch(score(1).select((value) => value * by))}</p>;
  }
  export function Part({ label }) {
    return <p>{label} <Consumer>{(ref) => ref.watch(score(1))}</Consumer></p>;
  }
`;

const target = React.version.startsWith('18.') ? '18' : '19';
const compiled = transformSync(source, {
  filename: 'scores.jsx',
  configFile: false,
  parserOpts: { plugins: ['jsx'] },
  plugins: [['babel-plugin-react-compiler', { target, panicThreshold: 'all_errors' }]],
})!.code!;
const script = ts.transpile(
  compiled,
  { module: ts.ModuleKind.CommonJS, jsx: ts.JsxEmit.React },
  'scores.tsx',
);

const score = family((id: number) => stateProvider(() => id, { keepAlive: false }));
const modules: Record<string, unknown> = { react: React, 'headwaters/react': bindings, providers: { score } };
const requireRuntime = createRequire(join(import.meta.dirname, target === '18' ? 'react18' : '', 'index.js'));
const components = {} as Record<'Scores' | 'Scaled' | 'Part', React.FunctionComponent<any>>;
new Function('require', 'exports', script)(
  (name: string) => modules[name] ?? requireRuntime(name),
  components,
);
const { Scores, Scaled, Part } = components;

test('the compiler has memoised all three components', () => {
  expect(compiled.match(/const \$ = _c\(/g)).toHaveLength(3);
});

describe.each(modes)('compiled, $mode', ({ Mode }) => {
  test('watches in conditions and loops outlast a render for another prop', async () => {
    const ids = [1, 2];
    const tree = (label: string, showsFirst = true) => (
      <Mode>
        <Scores {...{ ids, label, showsFirst }} />
      </Mode>
    );
    const { container, text, update } = await mount(tree('a'));
    await update(tree('b'));
    await pass();
    await perform(() => container.set(score(2), 20));
    expect(text()).toBe('b 0 1,20');
    await perform(() => container.set(score(0), 7));
    expect(text()).toBe('b 7 1,20');
    await update(tree('b', false));
    await pass();
    expect([text(), container.exists(score(0))]).toEqual(['b - 1,20', false]);
  });

  test('a selector follows its props, and a Consumer its provider', async () => {
    const tree = (by: number) => (
      <Mode>
        <Scaled by={by} />
        <Part label={` x${by}`} />
      </Mode>
    );
    const { container, text, update } = await mount(tree(2));
    await update(tree(3));
    await perform(() => container.set(score(1), 5));
    expect(text()).toBe('15 x3 5');
  });
});

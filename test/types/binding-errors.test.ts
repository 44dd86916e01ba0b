import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { createProgram, errorsIn } from './compiler.js';

const prelude = `
import * as h from 'headwaters';
interface Book { id: number; addedAt: Date }
declare class Ad { id: string; private seen: boolean }
type Json = string | null | Json[] | { [name: string]: Json };
const books = h.group<Book>('books');
const ads = h.group<Ad>('ads');
declare function page(): Promise<{ items: Book[]; total: number; extra: Json }>;
declare function relay(): Promise<{ data: { edges: { node: Book }[] } }>;
declare function feed(): Promise<{ items: ({ kind: 1; post: Book } | { kind: 2; ad: Ad })[] }>;
`;

const mistakes = [
  [`h.asyncProvider(page, { group: books })`, `further inside the value: use .at('items')`],
  [`h.asyncProvider((ref) => (ref.signal, page()), { group: books })`, `use .at('items')`],
  [`h.provider(() => ({ first: {} as Book }), { group: books })`, `use .at('first')`],
  [`h.asyncProvider(relay, { group: books.at('data.edges') })`, `use .at('data.edges.node')`],
  [`h.paginatedProvider(feed, { initialCursor: 0, group: books })`, `use .at('post')`],
  [`h.asyncProvider(page, { group: books.at('itmes') })`, `the value has no field 'itmes'`],
  [`h.asyncProvider(relay, { group: books.at('data.edgs.node').whole() })`, `no field 'data.edgs'`],
  [`h.asyncProvider(feed, { group: [books.at('items.post'), ads.at('items.add')] })`, `no field 'items.add'`],
  [`h.asyncProvider(page, { group: ads.at('items') })`, `at 'items' does not hold this group's entities`],
  [`h.asyncProvider(feed, { group: [ads.at('items.post')] })`, `at 'items.post' does not hold`],
  [`h.asyncProvider(relay, { group: books.at('data.edges.nod') })`, `no field 'data.edges.nod'`],
  [`h.asyncProvider(relay, { group: ads.at('data.edges.node') })`, `at 'data.edges.node' does not hold`],
  [
    `h.provider(() => ({ a: { b: { c: { d: [] as Book[] } } } }), { group: books.at('a.b.c.e') })`,
    `no field 'a.b.c.e'`,
  ],
  [`h.provider(() => ({ a: [] as Book[] }), { group: books.at('a').asRecord() })`, `does not hold`],
  [`h.stateProvider((): Ad[] => [], { group: books })`, `the value does not hold this group's entities`],
  [`h.asyncProvider(page, { group: 'books' })`, `'Binding<`],
  [`h.asyncProvider<{ items: Book[] }>(page, { group: books })`, `BindingThatFits<{ items: Book[]; }>`],
] as const;

const programs = [
  `h.asyncProvider(feed, { group: [books.at('items.post'), ads.at('items.ad')] })`,
  `h.paginatedProvider(feed, { initialCursor: 0, group: [books.at('post'), ads.at('ad')] })`,
  `h.asyncProvider<Awaited<ReturnType<typeof feed>>>(feed, { group: books.at('items.post') })`,
  `h.paginatedProvider<{ post: Book } | { ad: Ad }, 0>(feed, { initialCursor: 0, group: [books.at('post'), ads.at('ad')] })`,
  `<E,>(group: h.Group<E>, load: () => Promise<E[]>) => h.asyncProvider(load, { group })`,
  `<E extends Book>(load: () => Promise<{ items: E[] }>) => h.asyncProvider(load, { group: books.at('items') })`,
  `<E extends Book>(load: () => Promise<E[]>) => h.asyncProvider(load, { group: [books] })`,
  `<G extends h.Binding<Book[]>>(group: G) => h.provider((): Book[] => [], { group })`,
  `<V,>(load: () => Promise<V>, options: h.AsyncOptions<V>) => h.asyncProvider(load, options)`,
  `<V,>(load: () => Promise<V>, options: h.AsyncOptions<V>) => h.asyncProvider(load, { ...options, retry: 1 })`,
  `<V,>(load: () => Promise<V>, group: h.AsyncOptions<V>['group']) => h.asyncProvider(load, { group })`,
  `<T,>(load: () => Promise<h.Page<T, 0>>, options: h.PaginatedOptions<T>) => h.paginatedProvider(load, { ...options, initialCursor: 0 })`,
  `<N extends h.Notifier<Book[]>>(create: () => N, options: h.ProviderOptions<N['state']>) => h.notifierProvider(create, options)`,
  `(isOn: boolean) => h.asyncProvider(page, { group: isOn ? books.at('items') : undefined })`,
  `(group: any) => h.asyncProvider(page, { group })`,
  `(value: any) => h.provider(() => value, { group: books })`,
  `h.asyncProvider(page, { group: [] })`,
  `h.asyncProvider(page, { group: [books.at('items')] as const })`,
];

const sources = [...mistakes.map(([source]) => source), ...programs];
const fileOf = (source: string) =>
  fileURLToPath(new URL(`call-${sources.indexOf(source)}.ts`, import.meta.url));
const program = createProgram(
  sources.map(fileOf),
  new Map(sources.map((source) => [fileOf(source), `${prelude}export const call = ${source};`])),
);

test.each(mistakes)('the first line of the error in %s says what is wrong', (source, advice) => {
  const firstLines = errorsIn(program, fileOf(source)).map((error) => error.split('\n')[0]);
  expect(firstLines).toEqual([expect.stringContaining(advice)]);
});

test.each(programs)('%s compiles', (source) => {
  expect(errorsIn(program, fileOf(source))).toEqual([]);
});

import '@angular/compiler';
import { createComponent, inputBinding, type Type } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { createContainer, type Container } from 'headwaters';
import { provideHeadwaters } from 'headwaters/angular';
import { setContainer } from 'headwaters/svelte';
import { headwaters } from 'headwaters/vue';
import { HttpResponse, http } from 'msw';
import { setupServer } from 'msw/node';
import { mount, type Component } from 'svelte';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createApp } from 'vue';
import { deferred } from '../../../test/support/deferred.js';
import { BookForm } from './dist/snippets/angular/book-form.component.js';
import { BookTitle } from './dist/snippets/angular/book-title.component.js';
import * as angularData from './dist/snippets/angular/books.js';
import SvelteForm from './dist/snippets/svelte/BookForm.svelte';
import * as svelteData from './dist/snippets/svelte/books.js';
import SvelteTitle from './dist/snippets/svelte/BookTitle.svelte';
import VueForm from './dist/snippets/vue/BookForm.vue';
import * as vueData from './dist/snippets/vue/books.js';
import VueTitle from './dist/snippets/vue/BookTitle.vue';
import { endOfTick, forbidWarnings } from './shelf.js';

forbidWarnings();

const server = setupServer(
  http.get('*/api/books/1', () => HttpResponse.json({ id: 1, title: 'Emma', tags: [] })),
);
beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => server.close());

type Mount = (
  component: any,
  props: Record<string, unknown>,
  element: Element,
  container: Container,
) => unknown;

const inVue: Mount = (component, props, element, container) =>
  createApp(component, props).use(headwaters, container).mount(element);

const inSvelte: Mount = (component: Component<any>, props, target, container) => {
  const root: Component<any> = (anchor, given) => (setContainer(container), component(anchor, given));
  // With a context, `mount` gives the root a component's lifecycle.
  mount(root, { target, props, context: new Map() });
};

const inAngular: Mount = async (component: Type<unknown>, props, hostElement, container) => {
  const app = await createApplication({ providers: [provideHeadwaters(container)] });
  const bindings = Object.entries(props).map(([name, value]) => inputBinding(name, () => value));
  app.attachView(
    createComponent(component, { environmentInjector: app.injector, hostElement, bindings }).hostView,
  );
};

describe.each([
  ['Vue', inVue, VueTitle, VueForm, vueData],
  ['Svelte', inSvelte, SvelteTitle, SvelteForm, svelteData],
  ['Angular', inAngular, BookTitle, BookForm, angularData],
] as const)('the page on %s', (_, show, Title, Form, { books }) => {
  test('its form edits a copy, which shows when it is saved and stays when that is refused', async () => {
    const container = createContainer();
    const [title, form] = [0, 1].map(() => document.body.appendChild(document.createElement('div')));
    const shown = () => title!.textContent.trim();
    await show(Title, { id: 1 }, title!, container);
    await expect.poll(shown).toBe('Emma');

    await show(Form, { book: books.get(container, 1) }, form!, container);
    await expect.poll(() => form!.querySelector('input')?.value).toBe('Emma');
    const input = form!.querySelector('input')!;
    const type = (value: string) => {
      Object.assign(input, { value }).dispatchEvent(new Event('input', { bubbles: true }));
      return endOfTick();
    };
    await type('Kim');
    expect(shown()).toBe('Emma');

    const reply = deferred<Response>();
    server.use(http.put('*/api/books/1', () => reply.promise));
    input.form!.dispatchEvent(new Event('submit', { cancelable: true }));
    await expect.poll(shown).toBe('Kim');
    await type('Kim again');
    expect(books.get(container, 1)!.title).toBe('Kim');

    reply.resolve(new HttpResponse(null, { status: 403 }));
    await expect.poll(() => form!.textContent).toContain('Could not save.');
    expect([shown(), input.value]).toEqual(['Emma', 'Kim again']);
  });
});

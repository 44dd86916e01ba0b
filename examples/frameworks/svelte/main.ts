import { mount } from 'svelte';
import BooksScreen from './BooksScreen.svelte';

mount(BooksScreen, { target: document.querySelector('main')! });

import { headwaters } from 'headwaters/vue';
import { createApp } from 'vue';
import BooksScreen from './BooksScreen.vue';

createApp(BooksScreen).use(headwaters).mount('main');

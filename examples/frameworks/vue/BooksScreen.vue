<script setup lang="ts">
import { useWatch } from 'headwaters/vue';
import { ref } from 'vue';
import { favourites, homePage, type Id } from '../../books/data/index.js';
import BookDetail from './BookDetail.vue';
import BookRow from './BookRow.vue';

const page = ref(1);
const openId = ref<Id>();
const list = useWatch(() => homePage(page.value), { keepPrevious: true });
const liked = useWatch(favourites);
</script>

<template>
  <section aria-label="Books">
    <h2>Books</h2>
    <p v-if="list.status === 'error'" role="alert">Could not load the books.</p>
    <ul :aria-busy="list.isLoading">
      <BookRow v-for="book in list.value?.items" :key="book.id" :book @open="openId = book.id" />
    </ul>
    <nav aria-label="Pages">
      <button :disabled="page === 1" @click="page--">Previous</button>
      Page {{ page }}
      <button :disabled="list.isLoading || !list.value?.next" @click="page++">Next</button>
    </nav>
  </section>
  <section aria-label="Detail">
    <h2>Detail</h2>
    <BookDetail v-if="openId !== undefined" :id="openId" />
    <p v-else>Choose a book.</p>
  </section>
  <section aria-label="Favourites">
    <h2>Favourites</h2>
    <p v-if="liked.status === 'error'" role="alert">Could not load the favourites.</p>
    <ul :aria-busy="liked.isLoading">
      <BookRow v-for="book in liked.value?.items" :key="book.id" :book @open="openId = book.id" />
    </ul>
  </section>
</template>

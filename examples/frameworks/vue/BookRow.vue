<script setup lang="ts">
import { useContainer } from 'headwaters/vue';
import { ref } from 'vue';
import { setLiked, type Book } from '../../books/data/index.js';

const { book } = defineProps<{ book: Book }>();
defineEmits<{ open: [] }>();
const container = useContainer();
const wasRefused = ref(false);

function toggleLike() {
  wasRefused.value = false;
  setLiked(container, book.id, !book.isFavorite).catch(() => (wasRefused.value = true));
}
</script>

<template>
  <li>
    <button @click="$emit('open')">{{ book.title }}</button>
    <button :aria-label="`Like ${book.title}`" :aria-pressed="book.isFavorite" @click="toggleLike">
      ♥ {{ book.likes }}
    </button>
    <small v-if="wasRefused" role="alert">Could not save that.</small>
  </li>
</template>

<script setup lang="ts">
import { useWatch } from 'headwaters/vue';
import { bookDetails, type Id } from '../../books/data/index.js';

const { id } = defineProps<{ id: Id }>();
const book = useWatch(() => bookDetails(id));
</script>

<template>
  <template v-if="book.hasValue">
    <h3>{{ book.value.title }}</h3>
    <p>{{ book.value.author.name }} · {{ book.value.likes }} likes</p>
    <p>{{ book.value.summary }}</p>
  </template>
  <p v-else>{{ book.status === 'error' ? 'Could not load the book.' : 'Loading…' }}</p>
</template>

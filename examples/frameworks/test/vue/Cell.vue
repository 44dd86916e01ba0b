<script setup lang="ts">
import { useWatch } from 'headwaters/vue';
import type { View } from '../driver.js';

const props = defineProps<{ view: View; argument?: unknown; keepPrevious?: boolean }>();
const value = useWatch(() => props.view.watch(() => props.argument), { keepPrevious: props.keepPrevious });
</script>

<template>
  <li>{{ view.show(value, argument) }}</li>
</template>

<script setup lang="ts">
import type { CellProps } from '../driver.js';
import Cell from './Cell.vue';

defineProps<{ cells: CellProps[]; keepPrevious?: boolean }>();
</script>

<template>
  <Cell
    v-for="(cell, index) in cells"
    :key="index"
    :view="cell.view"
    :argument="cell.argument"
    :keep-previous
  />
</template>

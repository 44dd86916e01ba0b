<script lang="ts">
  import { setContainer } from 'headwaters/svelte';
  import type { CellProps, Screen } from '../driver.js';
  import Cell from './Cell.svelte';

  let { container, cells, keepPrevious }: Screen = $props();
  // svelte-ignore state_referenced_locally
  setContainer(container);

  export function setCells(next: CellProps[]) {
    cells = next;
  }
</script>

{#each cells as cell}
  {@const view = cell.view}
  {@const argument = cell.argument}
  <Cell {view} {argument} {keepPrevious} />
{/each}

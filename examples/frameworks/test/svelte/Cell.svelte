<script lang="ts">
  import { watch } from 'headwaters/svelte';
  import type { CellProps } from '../driver.js';

  const { view, argument, keepPrevious }: CellProps & { keepPrevious?: boolean } = $props();
  // svelte-ignore state_referenced_locally
  const value = watch(() => view.watch(() => argument), { keepPrevious });
</script>

<li>{view.show(value.current, argument)}</li>

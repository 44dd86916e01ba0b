<script lang="ts">
  // `script` runs as the component's own, and gives what its template shows.
  const { script }: { script: () => () => unknown } = $props();
  // svelte-ignore state_referenced_locally
  const show = script();
</script>

<svelte:boundary>
  {show()}
  {#snippet failed(error)}Caught {error}{/snippet}
</svelte:boundary>

<script lang="ts">
  import { watch } from 'headwaters/svelte';
  import { bookDetails, type Id } from '../../books/data/index.js';

  const { id }: { id: Id } = $props();
  const book = watch(() => bookDetails(id));
</script>

{#if book.current.hasValue}
  {@const { title, author, likes, summary } = book.current.value}
  <h3>{title}</h3>
  <p>{author.name} · {likes} likes</p>
  <p>{summary}</p>
{:else}
  <p>{book.current.status === 'error' ? 'Could not load the book.' : 'Loading…'}</p>
{/if}

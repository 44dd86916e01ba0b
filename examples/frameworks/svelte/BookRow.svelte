<script lang="ts">
  import { getContainer } from 'headwaters/svelte';
  import { setLiked, type Book } from '../../books/data/index.js';

  const { book, onopen }: { book: Book; onopen: () => void } = $props();
  const container = getContainer();
  let wasRefused = $state(false);

  function toggleLike() {
    wasRefused = false;
    setLiked(container, book.id, !book.isFavorite).catch(() => (wasRefused = true));
  }
</script>

<li>
  <button onclick={onopen}>{book.title}</button>
  <button aria-label="Like {book.title}" aria-pressed={book.isFavorite} onclick={toggleLike}>
    ♥ {book.likes}
  </button>
  {#if wasRefused}<small role="alert">Could not save that.</small>{/if}
</li>

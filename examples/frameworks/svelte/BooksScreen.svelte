<script lang="ts">
  import { createContainer } from 'headwaters';
  import { setContainer, watch } from 'headwaters/svelte';
  import { favourites, homePage, type Id } from '../../books/data/index.js';
  import BookDetail from './BookDetail.svelte';
  import BookRow from './BookRow.svelte';

  setContainer(createContainer());
  let page = $state(1);
  let openId = $state<Id>();
  const list = watch(() => homePage(page), { keepPrevious: true });
  const liked = watch(favourites);
</script>

<section aria-label="Books">
  <h2>Books</h2>
  {#if list.current.status === 'error'}<p role="alert">Could not load the books.</p>{/if}
  <ul aria-busy={list.current.isLoading}>
    {#each list.current.value?.items ?? [] as book (book.id)}
      <BookRow {book} onopen={() => (openId = book.id)} />
    {/each}
  </ul>
  <nav aria-label="Pages">
    <button disabled={page === 1} onclick={() => page--}>Previous</button>
    Page {page}
    <button disabled={list.current.isLoading || !list.current.value?.next} onclick={() => page++}>Next</button>
  </nav>
</section>
<section aria-label="Detail">
  <h2>Detail</h2>
  {#if openId !== undefined}
    <BookDetail id={openId} />
  {:else}
    <p>Choose a book.</p>
  {/if}
</section>
<section aria-label="Favourites">
  <h2>Favourites</h2>
  {#if liked.current.status === 'error'}<p role="alert">Could not load the favourites.</p>{/if}
  <ul aria-busy={liked.current.isLoading}>
    {#each liked.current.value?.items ?? [] as book (book.id)}
      <BookRow {book} onopen={() => (openId = book.id)} />
    {/each}
  </ul>
</section>

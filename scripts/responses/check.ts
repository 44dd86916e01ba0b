// Loads responses that were recorded from Spotify, Stripe, Reddit and Mastodon, plainly and in pages.
// Each must show all that was sent, follow an update of each of its entities, and survive a snapshot.
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { mastodon } from './apis/mastodon.js';
import { reddit } from './apis/reddit.js';
import { spotify } from './apis/spotify.js';
import { stripe } from './apis/stripe.js';
import { check, pagedScreen, plainScreen, type Counts } from './checks.js';
import { PAGINGS, type Json } from './model.js';

const models = [...mastodon, ...reddit, ...spotify, ...stripe];
const PAGE_SIZES = [1, 5, 20];

/** Prints what the work returns, or why it failed. */
async function report(title: string, work: () => Promise<string | void>): Promise<void> {
  try {
    const result = await work();
    if (result) console.log(`ok    ${title}: ${result}`);
  } catch (error) {
    console.error(`FAIL  ${title}: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  }
}

const describe = ({ values, entities, places }: Counts): string =>
  `values ${values}, entities ${entities}, places ${places}`;

async function checkFile(path: string): Promise<void> {
  const file = basename(path);
  const model = models.find((each) => each.file === file);
  if (!model) throw new Error('It has no model. Add one in scripts/responses/apis.');
  // As `Response.json()` does, this skips a byte order mark.
  const response: Json = JSON.parse(new TextDecoder().decode(readFileSync(path)));
  await report(file, async () => describe(await check(model, response, plainScreen(model, response))));

  for (const list of model.lists) {
    const rows = list.rows(response);
    await report(`${file}, ${list.name} in pages`, async () => {
      let counts!: Counts;
      for (const paging of list.paging ? [list.paging] : PAGINGS) {
        for (const size of PAGE_SIZES) {
          counts = await check(model, rows, pagedScreen(list, rows, paging, size)).catch((error: Error) => {
            throw new Error(`By ${paging}, ${size} a page: ${error.message}`, { cause: error });
          });
        }
      }
      return `rows ${rows.length}, ${describe(counts)}`;
    });
  }
}

/** A folder must have every response that has a model, and no other. */
function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const found = readdirSync(path).filter((name) => name.endsWith('.json'));
  return [...new Set([...models.map(({ file }) => file), ...found])].map((name) => join(path, name));
}

const [target, ...rest] = process.argv.slice(2);
if (!target || rest.length) {
  console.error('Usage: npm run check:responses -- FOLDER_OR_FILE');
  process.exit(2);
}
await report(target, async () => {
  for (const path of filesAt(target)) await report(basename(path), () => checkFile(path));
});

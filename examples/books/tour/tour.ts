import type { CatalogBook } from '../backend/index.js';
import { lateAnswer } from './late-answer.js';
import { newBook } from './new-book.js';
import { oneUpdate } from './one-update.js';
import { refusedLike } from './refused-like.js';
import { Report } from './report.js';
import { Stage } from './stage.js';

/** Plays every scene, and says whether all of their claims held. */
export async function runTour(catalog: readonly CatalogBook[]): Promise<boolean> {
  const report = new Report();
  report.step(`A tour of headwaters. Books in the catalogue: ${catalog.length.toLocaleString('en')}.`);
  for (const scene of [oneUpdate, refusedLike, lateAnswer, newBook]) {
    const stage = new Stage(catalog);
    try {
      await scene(stage, report);
    } finally {
      stage.close();
    }
    for (const error of stage.strayErrors) report.claim(`A listener or hook threw ${String(error)}`, false);
  }
  const { claims, failures } = report;
  report.step(failures === 0 ? `All ${claims} claims hold.` : `${failures} of ${claims} claims failed.`);
  return failures === 0;
}

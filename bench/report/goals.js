import { libraries } from '../libraries.js';
import { amount, count, table, times } from './format.js';

const usual = 10_000;
const large = 100_000;

/** A goal's judge returns `{ holds, evidence }`, or nothing if a figure that it needs is missing. */
function compare(own, other, factor) {
  if (!own || !other) return undefined;
  const ratio = other.value / own.value;
  return {
    holds: ratio >= factor,
    evidence: `${amount(own)} against ${amount(other)} for ${other.library.label}: ${times(ratio)}`,
  };
}

const beats = (peer, name, size, factor) => (lookup) =>
  compare(lookup.of('headwaters', name, size), lookup.of(peer, name, size), factor);

const bookPeers = libraries.filter(({ role, suites }) => role === 'peer' && suites.includes('books'));

const beatsAll = (name, factor) => (lookup) => {
  const verdict = compare(lookup.of('headwaters', name, usual), lookup.bestPeer(name, usual), factor);
  const ran = lookup
    .all(name, usual)
    .filter(({ library, problem }) => library.role === 'peer' && problem !== 'failed');
  // Losing to one peer settles it, but a win counts only against them all.
  return verdict?.holds && ran.length < bookPeers.length ? { ...verdict, holds: undefined } : verdict;
};

const growsAtMost = (name, factor) => (lookup) => {
  const [small, big] = [usual, large].map((size) => lookup.of('headwaters', name, size));
  if (!small || !big) return undefined;
  const ratio = big.value / small.value;
  return { holds: ratio <= factor, evidence: `${amount(big)} against ${amount(small)}: ${times(ratio)}` };
};

function keepsArray(lookup) {
  const own = lookup.of('headwaters', 'reload', usual);
  return own && { holds: own.isSameArray, evidence: own.note };
}

const goals = [
  ['Change one field: 10× faster than the best peer', beatsAll('field', 10)],
  [`Change one field: at most 2× the time at ${count(large)} books`, growsAtMost('field', 2)],
  ['Rename an author: 10× faster than the best peer', beatsAll('rename', 10)],
  ['Change one row of a long list: 10× faster than the best peer', beatsAll('long-list', 10)],
  ['Equal reload: as fast as the best peer', beatsAll('reload', 1)],
  ['Equal reload: the same array', keepsArray],
  ['Load: 4× faster than the best peer', beatsAll('load', 4)],
  ['Load: 4× faster than TanStack DB, the best peer that normalises', beats('tanstack-db', 'load', usual, 4)],
  // Ten times the books, with half as much again for a heap that outgrows the processor's caches.
  [`Load: linear, taken as at most 15× the time at ${count(large)} books`, growsAtMost('load', 15)],
  ["Heap: a third of TanStack DB's", beats('tanstack-db', 'heap', usual, 3)],
  ["Heap: under normy's", beats('normy', 'heap', usual, 1)],
  ...['chain', 'fan-out', 'diamond'].map((name) => [
    `Graph, ${name}: 10× faster than jotai`,
    beats('jotai', name, undefined, 10),
  ]),
];

export function goalSection(lookup) {
  const rows = goals.map(([goal, judge]) => {
    const { holds, evidence = 'not measured in this run' } = judge(lookup) ?? {};
    return [goal, holds === undefined ? 'undecided' : holds ? 'yes' : '**no**', evidence];
  });
  return `## Goals, at ${count(usual)} books\n\n${table(['Goal', 'Holds', 'Figures'], rows)}`;
}

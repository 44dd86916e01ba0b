import type { Random } from '../random.js';

const list = (text: string): readonly string[] => text.trim().split(/,\s+/);

const adjectives = list(`
  Silent, Last, Hidden, Salt, Amber, Winter, Borrowed, Paper, Distant, Burning, Quiet, Glass, Forgotten,
  Midnight, Crooked, Hollow, Wandering, Copper, Drowned, Patient, Northern, Unfinished, Velvet, Restless`);
const things = list(`
  Orchard, Lighthouse, River, Garden, Harbour, Letter, Kingdom, Compass, Lantern, Bridge, Island, Library,
  Meadow, Station, Tide, Mirror, Forest, Promise, Voyage, Sparrow, Tower, Season, Road, Violin, Map, Heron`);
const matters = list(`
  Rain, Ash, Smoke, Honey, Thunder, Starlight, Snow, Ink, Silence, Dust, Fog, Ivy, Longing, Embers, Clockwork,
  Small Mercies, Lost Things, Second Chances, Bees, Shadows`);
const trades = list(`
  Cartographer, Beekeeper, Clockmaker, Translator, Ferryman, Astronomer, Botanist, Locksmith, Bookbinder,
  Glassblower, Navigator, Weaver, Archivist, Photographer, Pianist, Smuggler`);
const places = list(`
  Lisbon, Trieste, Kyoto, Valparaíso, Tangier, Bergen, Odesa, Zanzibar, Kraków, Galway, Hanoi, Reykjavík,
  Marseille, Samarkand, Halifax, Oaxaca`);
const givenNames = list(`
  Ada, Amara, Anselm, Beatriz, Caspian, Dalia, Edmund, Élodie, Farid, Greta, Hana, Idris, Ingrid, Jonas, Kenji,
  Leila, Linus, Marisol, Nadia, Odile, Priya, Rafael, Sunniva, Tomás, Vera, Wren, Yusuf, Zofia`);
const familyNames = list(`
  Ashgrove, Bellweather, Castellane, Dunmarrow, Eskildal, Fairlough, Greywood, Halloway, Ishimori, Jessamy,
  Kestrell, Lindqvarn, Marchbank, Norrowby, Okonbe, Pellerine, Quillon, Rookwood, Salvarès, Thornquist,
  Underlea, Vantongeren, Winterbourne, Yarrowby`);
const troubles = list(`
  a letter arrives forty years late, the last ferry fails to return, an old debt comes due,
  a stranger claims the family house, the river changes its course, every clock stops at the same minute`);
const tasks = list(`
  choose between the truth and a quiet life, retrace a journey that nobody will admit to,
  keep a promise made in haste, win back the trust of a whole town, finish the work of a vanished friend`);

export function inventTitle({ pick }: Random): string {
  return pick([
    () => `The ${pick(adjectives)} ${pick(things)}`,
    () => `The ${pick(things)} of ${pick(matters)}`,
    () => `The ${pick(trades)} of ${pick(places)}`,
    () => `The ${pick(trades)}'s ${pick(things)}`,
    () => `${pick(matters)} and the ${pick(adjectives)} ${pick(things)}`,
    () => `${pick(['Letters from', 'Night Train to', 'A Year in', 'Leaving'])} ${pick(places)}`,
    () => `${pick(['A Field Guide to', 'A Short History of', 'The Weight of'])} ${pick(matters)}`,
  ])();
}

export function inventName({ pick }: Random): string {
  return `${pick(givenNames)} ${pick(familyNames)}`;
}

export function inventSummary({ pick }: Random): string {
  return (
    `When ${pick(troubles)}, the ${pick(trades).toLowerCase()} of ${pick(places)} must ${pick(tasks)}. ` +
    `A story of ${pick(matters).toLowerCase()} and one ${pick(things).toLowerCase()}.`
  );
}

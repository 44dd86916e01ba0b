// The public part of groups. Its sub-folders, each of which imports only from those before it:
//   records      ids, an entity's record, a table, a value's shape: data that knows nothing of its users
//   retention    what keeps an entity, and freeing it
//   denormalise  a shape becomes a value again
//   normalise    data becomes a shape, and a statement about each entity
//   changes      who hears that an entity shows differently
//   merge        which value wins; replaced ids
//   membership   `where`, `handleGroupUpdate`, and rows that move and move back
//   pipeline.ts  calls those steps in order
//   providers    a provider's value goes in and comes out
//   writes       `put`, `update` and `remove`
//   api          `group`, bindings, `oneOf`, `byId`
//   extension    what other folders build on, a file for each kind of feature
export type * from './public-types.js';
export { group } from './api/group.js';
export { oneOf } from './api/one-of.js';
export { syncState } from './api/sync-state.js';
